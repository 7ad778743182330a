import { foldCase, invalid, type Principal, type Refusal, refuse } from '@countersign/contracts';
import { isId, type Transaction } from '@countersign/runtime';
import { and, eq, ne, or, sql } from 'drizzle-orm';
import { principals } from '../schema.ts';

const { id, name, kind, active, roles, attributes, manager, email, displayName, maxExecutions } = principals;

/** Selects a `Principal`, and so never the data key. */
export const principalColumns = {
  id,
  name,
  kind,
  active,
  roles,
  attributes,
  manager,
  email,
  displayName,
  phone: sql<string | null>`null`,
  maxExecutions,
};

export function noSuchPrincipal(): Refusal<'not-found'> {
  return refuse('not-found', 'There is no such principal.');
}

export function nobodyAt(field: string): Refusal<'validation'> {
  return invalid(field, 'is not the name or id of a principal');
}

export async function principalById(tx: Transaction, sought: string): Promise<Principal | undefined> {
  const [found] = await tx.db.select(principalColumns).from(principals).where(eq(id, sought));
  return found;
}

/** An id comes first, so that nobody takes another's place by being named after it. */
export async function findPrincipal(tx: Transaction, nameOrId: string): Promise<Principal | undefined> {
  const folded = foldCase(nameOrId);
  const byId = isId(folded) ? await principalById(tx, folded) : undefined;
  if (byId) return byId;
  const [byName] = await tx.db
    .select(principalColumns)
    .from(principals)
    .where(eq(principals.foldedName, folded));
  return byName;
}

export function foldRoles(given: readonly string[]): string[] {
  return [...new Set(given.map(foldCase))];
}

/** The forms in which a name and an address must be unique. */
export function foldedIdentity(principal: Principal): { foldedName: string; foldedEmail: string | null } {
  return { foldedName: foldCase(principal.name), foldedEmail: principal.email && foldCase(principal.email) };
}

export async function refuseTakenIdentity(
  tx: Transaction,
  principal: Principal,
): Promise<Refusal<'conflict'> | undefined> {
  const { foldedName, foldedEmail } = foldedIdentity(principal);
  const sameEmail = foldedEmail === null ? undefined : eq(principals.foldedEmail, foldedEmail);
  const [other] = await tx.db
    .select({ foldedName: principals.foldedName })
    .from(principals)
    .where(and(ne(id, principal.id), or(eq(principals.foldedName, foldedName), sameEmail)));
  if (!other) return undefined;
  const field = other.foldedName === foldedName ? 'name' : 'email';
  return refuse('conflict', `Another principal has that ${field}, in some letter case.`, {
    errors: [{ field, message: 'is taken' }],
  });
}
