import { type Principal, Refusal, refuse } from '@countersign/contracts';
import { and, arrayContains, eq, ne } from 'drizzle-orm';
import { type Edit, isActiveAdmin, isErased } from '../domain/edit.ts';
import { principals } from '../schema.ts';
import { nobodyAt } from './refusals.ts';
import type { Roster } from './roster.ts';
import type { Reading } from './rosters.ts';

type Conflict = Refusal<'conflict'> | undefined;

/** A call gives a manager by name or id. An erased one may stay, but takes on nobody new. */
export async function withManagerId(
  roster: Roster,
  fields: Partial<Principal>,
  before?: Principal,
): Promise<Partial<Principal> | Refusal<'validation'>> {
  if (!fields.manager || fields.manager === before?.manager) return fields;
  const manager = await roster.find(fields.manager);
  return manager && !isErased(manager) ? { ...fields, manager: manager.id } : nobodyAt('manager');
}

/** Whether one edit fits in with the rest of the directory. */
export async function refuseEdit(reading: Reading, edit: Edit): Promise<Conflict> {
  if (edit.before && isErased(edit.before)) return refuse('conflict', 'That principal has been erased.');
  return (
    (await refuseTaken(reading, 'name', edit.after)) ??
    (await refuseTaken(reading, 'email', edit.after)) ??
    (await refuseManagerCycle(reading, edit)) ??
    (await refuseLastAdmin(reading, [edit]))
  );
}

async function refuseTaken(
  { tx, roster }: Reading,
  field: 'name' | 'email',
  principal: Principal,
): Promise<Conflict> {
  const value = principal[field];
  if (value === null) return undefined;
  const others = await tx.db.$count(
    principals,
    and(roster.has(field, value), ne(principals.id, principal.id)),
  );
  if (others === 0) return undefined;
  return refuse('conflict', `Another principal has that ${field}, in some letter case.`, {
    errors: [{ field, message: 'is taken' }],
  });
}

async function refuseManagerCycle({ tx }: Reading, { before, after }: Edit): Promise<Conflict> {
  if (!before || after.manager === null || after.manager === before.manager) return undefined;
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
export async function refuseLastAdmin({ tx }: Reading, edits: readonly Edit[]): Promise<Conflict> {
  const lost = edits.reduce(
    (sum, { before, after }) => sum + Number(isActiveAdmin(before)) - Number(isActiveAdmin(after)),
    0,
  );
  if (lost <= 0) return undefined;
  const admins = await tx.db.$count(
    principals,
    and(eq(principals.active, true), arrayContains(principals.roles, ['admin'])),
  );
  if (admins > lost) return undefined;
  return refuse('conflict', 'That would leave the tenant with no active admin. Make another first.');
}
