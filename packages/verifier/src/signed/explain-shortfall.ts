import type { Receipt, StageTally, StageVote, Tally } from '@countersign/contracts';
import type { WorstCase } from '@countersign/planner';
import { stagesOf } from '@countersign/quorum';
import type { LoggedEvent } from '../logged/logged-event.ts';
import type { Pinned } from '../trust/read-trust.ts';
import type { Reservation } from './reservation.ts';
import { nameOf } from './set-aside.ts';

interface Context {
  logged: { receipt: Receipt; events: readonly LoggedEvent[]; tally: Tally };
  pinned: Pinned;
  raised: WorstCase['raised'];
  unproven: ReadonlyMap<string, Reservation>;
}

/** Says where the count of pinned keys falls short, and what the server's own count had there instead. */
export function explainShortfall(tally: Tally, context: Context): Reservation[] {
  const short = tally.children
    .filter(({ state }) => state !== 'approved')
    .flatMap(({ children }) => children)
    .filter(({ state, children: [tier] }) => state === 'rejected' || tier?.state !== 'met');
  if (short.length === 0)
    return [{ code: 'quorum', detail: `The pinned policies are not met. ${tally.summary}` }];

  const reservations = short.flatMap((stage) => explainStage(stage, context));
  // One vote can be on the stages of several policies.
  return [...new Set(reservations)];
}

function explainStage(stage: StageTally, context: Context): Reservation[] {
  const { id, state, children } = stage;
  if (state === 'rejected') return [{ code: 'quorum', detail: `Stage ${id} is rejected. ${stage.summary}` }];

  const { approvals = 0, required = 0 } = children[0] ?? {};
  const logged = stagesOf(context.logged.tally).find((other) => other.id === id);
  const kept = new Set(stage.votes.filter(({ counted }) => counted).map((vote) => vote.id));
  const lost = (logged?.votes ?? []).filter(
    (vote) => vote.counted && vote.decision === 'approve' && !kept.has(vote.id),
  );
  const timeout: Reservation = {
    code: 'timeout',
    detail: `Stage ${id} passed because its time ran out, and only the server says that it did.`,
  };
  return [
    {
      code: 'quorum',
      detail: `Stage ${id} needs ${required} ${required === 1 ? 'approval' : 'approvals'}, and pinned keys give it ${approvals}.`,
    },
    ...(context.raised.get(id) ?? []),
    ...(logged?.passedBy === 'timeout' ? [timeout] : []),
    ...lost.map((vote) => context.unproven.get(vote.id) ?? whyNotSeated(vote, id, context)),
  ];
}

/** For an approval that a pinned key did sign. */
function whyNotSeated({ voter }: StageVote, stage: string, { logged, pinned }: Context): Reservation {
  const { content, plan } = logged.receipt;
  const seated = `${nameOf(voter, pinned)} approved stage ${stage}`;
  const isHeir = logged.events.some(
    ({ verb, data }) => verb === 'reassigned' && data.stage === stage && data.heir === voter,
  );
  if (isHeir)
    return { code: 'reassignment', detail: `${seated} in a seat that the server says was reassigned.` };

  const tiers = plan.policies.flatMap(({ stages }) => stages).find(({ id }) => id === stage)?.tiers ?? [];
  if (tiers.findIndex(({ seats }) => seats.some(({ people }) => people.includes(voter))) > 0) {
    return {
      code: 'escalation',
      detail: `${seated} in a later tier, and only the server says that it had opened.`,
    };
  }
  if (Object.values(content.groups).some((members) => members.includes(voter))) {
    return { code: 'group', detail: `${seated} as a member of an application's group, which is not pinned.` };
  }
  return {
    code: 'outsider',
    detail: `${seated}, but the pinned facts alone do not let that approval count there.`,
  };
}
