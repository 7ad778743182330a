import type { Delegation, PlannedStage } from '@countersign/contracts';
import { delegationCovers } from '@countersign/planner';
import { isBarred } from '@countersign/quorum';
import type { Planned } from './tally.ts';
import type { People, World } from './world.ts';

const indexes = new WeakMap<People, Map<string, Delegation[]>>();

function receivedBy(people: People, delegate: string): readonly Delegation[] {
  let index = indexes.get(people);
  if (!index) {
    const given = people.entries.flatMap(({ delegations }) => delegations);
    indexes.set(people, (index = Map.groupBy(given, ({ to }) => to)));
  }
  return index.get(delegate) ?? [];
}

/** Everyone with a chain of delegations that reaches a person, whatever its windows and scopes. */
export function delegatorsOf(people: People, delegate: string): string[] {
  const reached = new Set([delegate]);
  for (const person of reached) {
    for (const { delegator, follow } of receivedBy(people, person)) if (!follow) reached.add(delegator);
  }
  return [...reached].slice(1);
}

/**
 * Those who may fill a holder's seat in a stage now, nearest first, each with the delegates in between. A
 * chain stops at someone who could not vote there, so that a requester cannot choose their own approver.
 */
export function delegatesOf(
  request: Planned,
  stage: PlannedStage,
  holder: string,
  world: World,
): Map<string, string[]> {
  const reached = new Map<string, string[]>([[holder, []]]);
  for (const [person, via] of reached) {
    for (const delegation of world.people.byId(person)?.delegations ?? []) {
      const { to, follow } = delegation;
      if (follow || reached.has(to) || !couldVote(request, stage, to, world)) continue;
      if (covers(request, delegation, world)) reached.set(to, person === holder ? [] : [...via, person]);
    }
  }
  reached.delete(holder);
  return reached;
}

/** Those who have said "when they approve, so do I" of a leader, for a request such as this. */
export function followersOf(request: Planned, leader: string, world: World): string[] {
  return receivedBy(world.people, leader)
    .filter((delegation) => delegation.follow && covers(request, delegation, world))
    .map(({ delegator }) => delegator);
}

/** Whether nothing but the want of a seat keeps someone from voting in a stage. */
export function couldVote(
  { plan }: Planned,
  stage: PlannedStage,
  person: string,
  { people }: World,
): boolean {
  const entry = people.byId(person);
  return entry?.kind === 'human' && entry.active && !isBarred(plan, stage, person);
}

function covers({ content, plan }: Planned, delegation: Delegation, { people, now }: World): boolean {
  const requester = people.byId(content.requester);
  if (!requester) return false;
  return delegationCovers(delegation, { content, requester, risk: plan.risk, now: new Date(now) });
}
