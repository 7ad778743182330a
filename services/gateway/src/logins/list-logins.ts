import { type Answer, gateway, type Login, Refusal } from '@countersign/contracts';
import { Answers, type Call } from '@countersign/runtime';
import { Controller } from '@nestjs/common';
import { type Credential, CredentialStore, isLogin } from '../credentials/credential-store.ts';

type List = typeof gateway.listLogins;
type ListOwn = typeof gateway.listMyLogins;

@Controller()
export class ListLogins {
  constructor(private readonly store: CredentialStore) {}

  @Answers(gateway.listLogins)
  async handle(call: Call<List>): Promise<Answer<List>> {
    const page = await this.store.page(call, call.input.id, isLogin, call.input);
    return page instanceof Refusal ? page : { ...page, items: page.items.flatMap(loginView) };
  }

  @Answers(gateway.listMyLogins)
  handleOwn(call: Call<ListOwn>): Promise<Answer<ListOwn>> {
    return this.handle({ ...call, input: { ...call.input, id: call.caller.id } });
  }
}

function loginView({ id, principalId, kind, label, createdAt, expiresAt, lastUsedAt }: Credential): Login[] {
  if (kind === 'token' || !expiresAt) return [];
  const origin: Pick<Login, 'address' | 'userAgent'> = label
    ? JSON.parse(label)
    : { address: null, userAgent: null };
  const times = {
    createdAt: createdAt.toISOString(),
    expiresAt: expiresAt.toISOString(),
    lastUsedAt: lastUsedAt?.toISOString() ?? null,
  };
  return [{ id, principalId, method: kind, ...origin, ...times }];
}
