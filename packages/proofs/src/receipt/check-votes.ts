import type { DecisionCause, Plan, Tally, TrustFile } from '@countersign/contracts';
import { evaluate } from '@countersign/quorum';
import { verifySignature } from '../signatures/signature.ts';
import { insist } from '../verification-error.ts';
import { voteStatement } from '../vote-statement.ts';
import type { LoggedEvent } from './logged-event.ts';
import { readBase64 } from './read.ts';
import { decisionAmong } from './summarise.ts';

/** These stop a request whatever its count stands at. None of them can approve it. */
const interruptions: readonly DecisionCause[] = ['admin', 'requester', 'cascade'];

/** Checks the signature of every logged vote, those on earlier revisions too. */
export async function checkSignatures(events: readonly LoggedEvent[], trust: TrustFile): Promise<void> {
  for (const { verb, data, tenant, request } of events) {
    if (verb !== 'voted') continue;
    const { attested, algorithm, publicKey, value } = data.signature;
    const whose = `The vote of ${data.voter}`;
    insist(
      attested === (publicKey === trust.attestationKey),
      attested
        ? `${whose} is attested by a key that the trust file does not hold.`
        : `${whose} passes the server's key off as the voter's own.`,
    );
    const statement = voteStatement({ ...data, tenant, request });
    insist(
      await verifySignature(algorithm, readBase64(publicKey, whose), statement, readBase64(value, whose)),
      `${whose} has a signature that does not verify.`,
    );
  }
}

/** Counts the votes again as they stood at the decision, which must be what they come to. */
export function recount(plan: Plan, events: readonly LoggedEvent[]): Tally {
  const { event, history } = decisionAmong(events);
  const { verb: decided, data } = event;
  const tally = evaluate(plan, history.ballots, history.circumstances);
  if (decided !== 'approved' && interruptions.includes(data.cause)) return tally;

  insist(
    tally.state === decided,
    `The log says ${decided}, but the votes leave the request ${tally.state}. ${tally.summary}`,
  );
  insist(
    tally.overridden === (data.cause === 'override'),
    `The log gives the cause as ${data.cause}, but the count says otherwise. ${tally.summary}`,
  );
  return tally;
}
