import { type Answer, gateway, refuse } from '@countersign/contracts';
import { Answers, type Call } from '@countersign/runtime';
import { Controller } from '@nestjs/common';
import { eq, type SQL } from 'drizzle-orm';
import { CredentialStore, heldBy, isToken } from '../credentials/credential-store.ts';
import { credentials } from '../schema.ts';

type Revoke = typeof gateway.revokeToken;
type RevokeOwn = typeof gateway.revokeMyToken;

@Controller()
export class RevokeToken {
  constructor(private readonly store: CredentialStore) {}

  @Answers(gateway.revokeToken)
  handle(call: Call<Revoke>): Promise<Answer<Revoke>> {
    return this.revoke(call);
  }

  @Answers(gateway.revokeMyToken)
  handleOwn(call: Call<RevokeOwn>): Promise<Answer<RevokeOwn>> {
    return this.revoke(call, heldBy(call.caller.id));
  }

  private async revoke(call: Call<Revoke> | Call<RevokeOwn>, ...conditions: SQL[]): Promise<Answer<Revoke>> {
    const revoked = await this.store.revoke(call, isToken, eq(credentials.id, call.input.id), ...conditions);
    return revoked > 0 ? {} : refuse('not-found', 'There is no such token, or it is already revoked.');
  }
}
