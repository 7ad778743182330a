import {
  type Change,
  erasedName,
  type Fact,
  fact,
  foldCase,
  may,
  Principal,
  principalEvents,
} from '@countersign/contracts';
import { diff } from '@countersign/planner';

/** One principal as they stand, and as a call would leave them. A new one has no `before`. */
export interface Edit {
  before: Principal | undefined;
  after: Principal;
}

const blankDetails = { attributes: {}, email: null, displayName: null, phone: null };

export function newPrincipal(id: string, name: string, fields: Partial<Principal> = {}): Principal {
  const blank = { kind: 'human' as const, active: true, roles: [], manager: null, maxExecutions: null };
  return edited({ id, name, ...blank, ...blankDetails }, fields);
}

export function edited(principal: Principal, fields: Partial<Principal>): Principal {
  const roles = [...new Set((fields.roles ?? principal.roles).map(foldCase))];
  return { ...principal, ...fields, roles };
}

/** Their manager stays, so that the people below them keep their place in the line. */
export function erased(principal: Omit<Principal, keyof typeof blankDetails | 'name'>): Principal {
  return { ...principal, ...blankDetails, name: erasedName, active: false, roles: [] };
}

export function isErased({ name }: Principal): boolean {
  return name === erasedName;
}

export function isActiveAdmin(principal: Pick<Principal, 'active' | 'roles'> | undefined): boolean {
  return principal !== undefined && principal.active && may(principal, 'admin');
}

/** For a new principal, the fields that are not left at their defaults. */
export function changedFields({ before, after }: Edit): (keyof Principal)[] {
  const base = before ?? newPrincipal(after.id, '');
  return Principal.keyof().options.filter((field) => diff(base[field], after[field]).length > 0);
}

export function rolesLost({ before, after }: Edit): string[] {
  return before?.roles.filter((role) => !after.roles.includes(role)) ?? [];
}

export function rolesGained({ before, after }: Edit): string[] {
  return after.roles.filter((role) => !before?.roles.includes(role));
}

/** What differs, for people to read: a manager is given as `nameOf` puts it. */
export function changesIn(edit: Edit, nameOf: (id: string) => string): Change[] {
  const shown = (principal: Principal): Principal => ({
    ...principal,
    manager: principal.manager && nameOf(principal.manager),
  });
  const [before, after] = [edit.before && shown(edit.before), shown(edit.after)];
  return changedFields(edit).flatMap((field) =>
    diff(before?.[field] ?? (field === 'attributes' ? {} : undefined), after[field] ?? undefined, field),
  );
}

export function factOf(edit: Edit, directoryVersion: number): Fact {
  const { id, kind, active, roles, manager } = edit.after;
  const standing = { kind, active, roles, manager };
  if (!edit.before) return fact(principalEvents.created, id, standing);
  const change = { changed: changedFields(edit), rolesLost: rolesLost(edit), directoryVersion };
  return fact(principalEvents.updated, id, { ...standing, ...change });
}
