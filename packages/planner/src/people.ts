import { foldCase } from '@countersign/contracts';
import type { Person } from './cel/variables.ts';

/** A directory, indexed for selectors. It never changes. */
export class People {
  private readonly ids = new Map<string, Person>();
  private readonly names = new Map<string, Person>();
  private readonly roles = new Map<string, Person[]>();

  constructor(people: Iterable<Person>) {
    for (const person of people) {
      this.ids.set(person.id, person);
      this.names.set(foldCase(person.name), person);
      for (const role of person.roles) {
        const holders = this.roles.get(role) ?? [];
        holders.push(person);
        this.roles.set(role, holders);
      }
    }
  }

  byId(id: string | null): Person | undefined {
    return id === null ? undefined : this.ids.get(id);
  }

  /** An id comes first, so that nobody takes another's place by being named after it. */
  find(nameOrId: string): Person | undefined {
    return this.ids.get(nameOrId.toLowerCase()) ?? this.names.get(foldCase(nameOrId));
  }

  withRole(foldedRole: string): readonly Person[] {
    return this.roles.get(foldedRole) ?? [];
  }

  /** From the nearest up. A cycle ends the line, though the service lets none be made. */
  managersOf(person: Person): Person[] {
    const line = new Set([person]);
    for (let next = this.byId(person.manager); next && !line.has(next); next = this.byId(next.manager)) {
      line.add(next);
    }
    return [...line].slice(1);
  }

  /** An agent's managers up to the first human, who is its sponsor. Nobody else has either. */
  chainOf(person: Person): { chain: string[]; sponsor: string | null } {
    const managers = person.kind === 'agent' ? this.managersOf(person) : [];
    const sponsor = managers.find(({ kind }) => kind === 'human');
    const chain = sponsor ? managers.slice(0, managers.indexOf(sponsor) + 1) : managers;
    return { chain: chain.map(({ id }) => id), sponsor: sponsor?.id ?? null };
  }
}
