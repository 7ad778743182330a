import { isDeepStrictEqual } from 'node:util';
import {
  type Answer,
  fact,
  may,
  policy,
  Principal,
  principalEvents,
  type Refusal,
  refuse,
} from '@countersign/contracts';
import { Answers, type Call, type Transaction } from '@countersign/runtime';
import { Controller } from '@nestjs/common';
import { and, arrayContains, eq } from 'drizzle-orm';
import { principals } from '../schema.ts';
import { DirectoryChanges } from './directory-changes.ts';
import {
  findPrincipal,
  foldedIdentity,
  foldRoles,
  nobodyAt,
  noSuchPrincipal,
  principalById,
  refuseTakenIdentity,
} from './principal-rows.ts';

@Controller()
export class UpdatePrincipal {
  constructor(private readonly changes: DirectoryChanges) {}

  @Answers(policy.updatePrincipal)
  handle(call: Call<typeof policy.updatePrincipal>): Promise<Answer<typeof policy.updatePrincipal>> {
    const { id, manager: managerName, roles, ...fields } = call.input;
    return this.changes.commit(call, async (tx, version) => {
      const before = await principalById(tx, id);
      if (!before) return noSuchPrincipal();
      const after = { ...before, ...fields, roles: foldRoles(roles ?? before.roles) };
      if (managerName !== undefined) {
        const manager = managerName === null ? null : await findPrincipal(tx, managerName);
        if (manager === undefined) return nobodyAt('manager');
        after.manager = manager?.id ?? null;
      }
      const changed = Principal.keyof().options.filter(
        (field) => !isDeepStrictEqual(before[field], after[field]),
      );
      if (changed.length === 0) return before;

      const refusal =
        (await refuseTakenIdentity(tx, after)) ??
        (await refuseManagerCycle(tx, before, after)) ??
        (await refuseLastAdmin(tx, before, after));
      if (refusal) return refusal;

      await tx.db
        .update(principals)
        .set({ ...after, ...foldedIdentity(after), changedIn: version })
        .where(eq(principals.id, id));
      const standing = { kind: after.kind, active: after.active, roles: after.roles, manager: after.manager };
      const rolesLost = before.roles.filter((role) => !after.roles.includes(role));
      tx.emit(
        fact(principalEvents.updated, id, { ...standing, changed, rolesLost, directoryVersion: version }),
      );
      return after;
    });
  }
}

type Conflict = Refusal<'conflict'> | undefined;

async function refuseManagerCycle(tx: Transaction, before: Principal, after: Principal): Promise<Conflict> {
  if (after.manager === null || after.manager === before.manager) return undefined;
  const [cycle] = await tx.query(
    `with recursive line (id) as (
       select $1::uuid union select manager from policy.principals join line using (id)
     ) select from line where id = $2`,
    [after.manager, after.id],
  );
  if (!cycle) return undefined;
  return refuse('conflict', 'That would make the principal one of their own managers.', {
    errors: [{ field: 'manager', message: 'makes a cycle' }],
  });
}

/** Nothing could give a tenant an admin again. */
async function refuseLastAdmin(tx: Transaction, before: Principal, after: Principal): Promise<Conflict> {
  const isAdmin = (principal: Principal): boolean => principal.active && may(principal, 'admin');
  if (!isAdmin(before) || isAdmin(after)) return undefined;
  const admins = await tx.db.$count(
    principals,
    and(eq(principals.active, true), arrayContains(principals.roles, ['admin'])),
  );
  return admins > 1
    ? undefined
    : refuse('conflict', "This is the tenant's last active admin. Make another first.");
}
