import { type Answer, gateway, Refusal, type RefusalOf } from '@countersign/contracts';
import {
  Answers,
  type Call,
  type ProposedChange,
  Database,
  Directory,
  Proposes,
  Sealer,
  whyStale,
} from '@countersign/runtime';
import { Controller } from '@nestjs/common';
import { findGrantee, findRecipient, standingOf, versionOf } from '../credentials/grants.ts';
import { storeToken } from './token-rows.ts';

type Issue = typeof gateway.issueToken;
type IssueOwn = typeof gateway.issueMyToken;

const forCaller = (call: Call<IssueOwn>): Call<Issue> => ({
  ...call,
  input: { ...call.input, id: call.caller.id },
});

@Controller()
export class IssueToken {
  constructor(
    private readonly database: Database,
    private readonly directory: Directory,
    private readonly sealer: Sealer,
  ) {}

  @Answers(gateway.issueToken)
  async handle(call: Call<Issue>): Promise<Answer<Issue>> {
    const { id, name = null, scopes, expiresIn } = call.input;
    const principal = findGrantee(await this.directory.of(call), id);
    if (principal instanceof Refusal) return principal;
    const stale = whyStale(call, versionOf(principal));
    if (stale) return stale;

    const sealedName = name === null ? undefined : this.sealer.sealFor(call.tenantId, principal, name);
    return this.database.transaction(call, async (tx) =>
      tx.answer({ ...(await storeToken(tx, id, { sealedName, scopes, expiresIn })), name }),
    );
  }

  @Proposes(gateway.issueToken)
  async propose(call: Call<Issue>): Promise<ProposedChange | RefusalOf<Issue>> {
    const { id, scopes = null, expiresIn = null } = call.input;
    const directory = await this.directory.of(call);
    const principal = findGrantee(directory, id);
    if (principal instanceof Refusal) return principal;
    const recipient = findRecipient(directory, call.input.recipient ?? call.caller.id);
    if (recipient instanceof Refusal) return recipient;

    return {
      title: `Issue a token for ${principal.name}`,
      payload: { credential: 'token', principal: standingOf(principal), scopes, expiresIn },
      resource: { type: 'principal', id },
      replaces: versionOf(principal),
      recipient,
    };
  }

  @Answers(gateway.issueMyToken)
  handleOwn(call: Call<IssueOwn>): Promise<Answer<IssueOwn>> {
    return this.handle(forCaller(call));
  }

  @Proposes(gateway.issueMyToken)
  proposeOwn(call: Call<IssueOwn>): Promise<ProposedChange | RefusalOf<Issue>> {
    return this.propose(forCaller(call));
  }
}
