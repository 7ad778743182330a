import { type Answer, gateway, refuse } from '@countersign/contracts';
import { Answers, type Call } from '@countersign/runtime';
import { Controller } from '@nestjs/common';
import { eq, type SQL } from 'drizzle-orm';
import { CredentialStore, heldBy, isLogin } from '../credentials/credential-store.ts';
import { credentials } from '../schema.ts';

type End = typeof gateway.endLogin;
type EndOwn = typeof gateway.endMyLogin;

@Controller()
export class EndLogin {
  constructor(private readonly store: CredentialStore) {}

  @Answers(gateway.endLogin)
  handle(call: Call<End>): Promise<Answer<End>> {
    return this.end(call);
  }

  @Answers(gateway.endMyLogin)
  handleOwn(call: Call<EndOwn>): Promise<Answer<EndOwn>> {
    return this.end(call, heldBy(call.caller.id));
  }

  private async end(call: Call<End> | Call<EndOwn>, ...conditions: SQL[]): Promise<Answer<End>> {
    const ended = await this.store.revoke(call, isLogin, eq(credentials.id, call.input.id), ...conditions);
    return ended > 0 ? {} : refuse('not-found', 'There is no such login, or it has already ended.');
  }
}
