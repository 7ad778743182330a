import {
  type Answer,
  fact,
  type Input,
  policy,
  type Principal,
  principalEvents,
} from '@countersign/contracts';
import { Answers, type Call, newId, Sealer, type Transaction } from '@countersign/runtime';
import { Controller } from '@nestjs/common';
import { principals } from '../schema.ts';
import { DirectoryChanges } from './directory-changes.ts';
import { findPrincipal, foldedIdentity, foldRoles, nobodyAt, refuseTakenIdentity } from './principal-rows.ts';

@Controller()
export class CreatePrincipal {
  constructor(
    private readonly changes: DirectoryChanges,
    private readonly sealer: Sealer,
  ) {}

  @Answers(policy.createPrincipal)
  handle(call: Call<typeof policy.createPrincipal>): Promise<Answer<typeof policy.createPrincipal>> {
    const { input } = call;
    return this.changes.commit(call, async (tx, version) => {
      const manager = input.manager ? await findPrincipal(tx, input.manager) : null;
      if (manager === undefined) return nobodyAt('manager');
      const principal = newPrincipal({ ...input, manager: manager?.id });
      const taken = await refuseTakenIdentity(tx, principal);
      if (taken) return taken;

      await addPrincipal(tx, principal, this.sealer.newDataKey(tx.tenantId), version);
      return tx.answer(principal);
    });
  }
}

export function newPrincipal(details: Input<typeof policy.createPrincipal>): Principal {
  const { name, kind, roles = [], attributes = {} } = details;
  const { manager = null, email = null, displayName = null, maxExecutions = null } = details;
  const optional = { manager, email, displayName, phone: null, maxExecutions };
  return { id: newId(), name, kind, active: true, roles: foldRoles(roles), attributes, ...optional };
}

export async function addPrincipal(
  tx: Transaction,
  principal: Principal,
  dataKey: string,
  version: number,
): Promise<void> {
  await tx.db.insert(principals).values({
    tenantId: tx.tenantId,
    ...principal,
    ...foldedIdentity(principal),
    dataKey,
    changedIn: version,
  });
  const { id, kind, active, roles, manager } = principal;
  tx.emit(fact(principalEvents.created, id, { kind, active, roles, manager }));
}
