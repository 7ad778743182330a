import { type Answer, gateway, Refusal } from '@countersign/contracts';
import { Answers, type Call } from '@countersign/runtime';
import { Controller } from '@nestjs/common';
import { CredentialStore, isToken } from '../credentials/credential-store.ts';
import { tokenView } from './token-rows.ts';

type List = typeof gateway.listTokens;
type ListOwn = typeof gateway.listMyTokens;

@Controller()
export class ListTokens {
  constructor(private readonly store: CredentialStore) {}

  @Answers(gateway.listTokens)
  async handle(call: Call<List>): Promise<Answer<List>> {
    const page = await this.store.page(call, call.input.id, isToken, call.input);
    return page instanceof Refusal ? page : { ...page, items: page.items.map(tokenView) };
  }

  @Answers(gateway.listMyTokens)
  handleOwn(call: Call<ListOwn>): Promise<Answer<ListOwn>> {
    return this.handle({ ...call, input: { ...call.input, id: call.caller.id } });
  }
}
