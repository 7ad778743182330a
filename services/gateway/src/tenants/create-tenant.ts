import { type Answer, gateway, policy, Refusal } from '@countersign/contracts';
import { Answers, type Call, Database, internalContext, newId, Services } from '@countersign/runtime';
import { Controller } from '@nestjs/common';
import { storeToken } from '../tokens/token-rows.ts';

/** A tenant is policy's and its first token is ours. A crash in between leaves a tenant that nobody can enter. */
@Controller()
export class CreateTenant {
  constructor(
    private readonly database: Database,
    private readonly services: Services,
  ) {}

  @Answers(gateway.createTenant)
  async handle(call: Call<typeof gateway.createTenant>): Promise<Answer<typeof gateway.createTenant>> {
    const inside = internalContext(newId(), call.trace);
    const founded = await this.services.call(policy.foundTenant, call.input, inside);
    if (founded instanceof Refusal) return founded;

    const { tenant, adminId } = founded;
    const { token } = await this.database.transaction(inside, (tx) => storeToken(tx, adminId));
    return { ...tenant, adminId, adminToken: token };
  }
}
