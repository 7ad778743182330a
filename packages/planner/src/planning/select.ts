import { foldCase, type Pool } from '@countersign/contracts';
import type { Person } from '../cel/variables.ts';
import type { Definition } from '../definitions/definition.ts';
import type { Selector } from '../schemas/parts.ts';
import type { Evaluation } from './evaluation.ts';

/** Everyone chosen is stored with the plan, so this is what bounds a plan's size. */
const stepsPerChoice = 10;

/** Where a selector is written, for the message if it fails. */
export interface Origin {
  owner: Definition;
  field: string;
}

/** The humans whom a selector chooses, less the requester, and less the sponsor unless it asks for them. */
export function selectApprovers(selector: Selector, origin: Origin, evaluation: Evaluation): Pool {
  const { sponsor, situation } = evaluation;
  return select(selector, origin, evaluation, ({ id, kind }) => {
    return kind === 'human' && id !== situation.requester.id && (id !== sponsor || selector.sponsor === true);
  });
}

/** Anyone may execute, the requester included. */
export function selectExecutors(selector: Selector, origin: Origin, evaluation: Evaluation): Pool {
  return select(selector, origin, evaluation, () => true);
}

function select(
  selector: Selector,
  { owner, field }: Origin,
  evaluation: Evaluation,
  isEligible: (person: Person) => boolean,
): Pool {
  const roles = [...new Set(selector.roles?.map(foldCase))];
  const named = new Set(namedBy(selector, evaluation).filter((person) => person !== undefined));
  const holders = roles.flatMap((role) => evaluation.situation.people.withRole(role));
  evaluation.spend(owner, field, named.size + holders.length);

  const { where } = selector;
  const chosen = [...new Set([...named, ...holders])]
    .filter((person) => person.active && isEligible(person))
    .filter((person) => where === undefined || evaluation.holds(owner, `${field}.where`, where, person));
  evaluation.spend(owner, field, chosen.length * stepsPerChoice);
  return { people: idsOf(chosen), named: idsOf(chosen.filter((person) => named.has(person))), roles };
}

function namedBy(
  { users = [], manager, sponsor, group }: Selector,
  evaluation: Evaluation,
): (Person | undefined)[] {
  const { people, requester, subject } = evaluation.situation;
  const members = Object.entries(subject.groups ?? {})
    .filter(([name]) => group !== undefined && foldCase(name) === foldCase(group))
    .flatMap(([, ids]) => ids);
  return [
    ...users.map((user) => people.find(user)),
    ...members.map((id) => people.byId(id)),
    manager ? people.managersOf(requester)[manager - 1] : undefined,
    sponsor ? people.byId(evaluation.sponsor) : undefined,
  ];
}

/** Sorted, so that a plan does not depend on the order of the directory. */
function idsOf(people: readonly Person[]): string[] {
  return people.map(({ id }) => id).toSorted();
}
