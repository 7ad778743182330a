import { foldCase, type Principal } from '@countersign/contracts';
import { isErased } from '../edit.ts';

/** What a file may know a person by. */
export const identifiers = ['employeeId', 'email', 'name'] as const;
export type Identifier = (typeof identifiers)[number];

export function identifierOf(principal: Principal, identifier: Identifier): string | null {
  if (identifier !== 'employeeId') return principal[identifier];
  const { employeeId } = principal.attributes;
  return typeof employeeId === 'string' || typeof employeeId === 'number' ? String(employeeId) : null;
}

/** Finds principals by an identifier in any letter case. Nothing makes an employee id unique, so it may be several. */
export class Finder {
  private readonly holders = new Map<string, Principal[]>();

  constructor(principals: Iterable<Principal>) {
    for (const principal of principals) {
      if (isErased(principal)) continue;
      for (const identifier of identifiers) {
        const value = identifierOf(principal, identifier);
        if (value === null) continue;
        const key = keyOf(identifier, value);
        const others = this.holders.get(key);
        if (others) others.push(principal);
        else this.holders.set(key, [principal]);
      }
    }
  }

  /** Everyone who has any of these. */
  find(values: Partial<Record<Identifier, string | null>>): Principal[] {
    const found = identifiers.flatMap((identifier) => {
      const value = values[identifier];
      return value ? (this.holders.get(keyOf(identifier, value)) ?? []) : [];
    });
    return [...new Set(found)];
  }
}

export function keyOf(identifier: Identifier, value: string): string {
  return `${identifier} ${foldCase(value)}`;
}
