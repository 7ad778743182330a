import type {
  Ballot,
  Circumstances,
  Decision,
  Plan,
  PlannedPolicy,
  PlannedStage,
  PlannedTier,
  Seat,
  StageTally,
  Tally,
} from '@countersign/contracts';
import { stagesOf } from '../evaluate.ts';
import { uneventful } from '../history.ts';

// What this package's tests are built from. A person's id is their name, and a stage's id is its name.

export function seat(count: number, people: readonly string[], roles: string[] = []): Seat {
  return { count, people: [...people], named: roles.length > 0 ? [] : [...people], roles };
}

export function tier(...seats: Seat[]): PlannedTier {
  return { quorum: 'seats', seats, timeoutMs: 1000, remindersMs: [], channels: [] };
}

export function stage(
  id: string,
  tiers: PlannedTier | PlannedTier[],
  rest: Partial<PlannedStage> = {},
): PlannedStage {
  return {
    id,
    name: id,
    after: [],
    join: rest.after?.length ?? 0,
    tiers: [tiers].flat(),
    onReject: 'veto',
    onTimeout: 'deny',
    signature: null,
    escalateEarly: false,
    reassign: true,
    allowFollow: false,
    ...rest,
  };
}

/** A stage that any one of these people passes. */
export function anyOf(id: string, people: string[], rest: Partial<PlannedStage> = {}): PlannedStage {
  return stage(id, tier(seat(1, people)), rest);
}

export function policy(stages: PlannedStage[], rest: Partial<PlannedPolicy> = {}): PlannedPolicy {
  const last = stages.map(({ id }) => id).filter((id) => !stages.some(({ after }) => after.includes(id)));
  return { name: 'p', version: 1, checksum: '', effect: 'review', stages, last, skipped: [], ...rest };
}

export function planOf(policies: PlannedPolicy[], rest: Partial<Plan> = {}): Plan {
  return {
    policies,
    ruleSets: [],
    chains: [],
    plannedAt: '2030-01-07T12:00:00Z',
    backlog: 0,
    requester: 'asker',
    sponsor: null,
    risk: { score: 0, criticality: 0, magnitude: 0, blastRadius: 0, failureRate: 0 },
    priority: 'normal',
    execute: { by: [], withinMs: 1000, retries: 0 },
    override: true,
    cascade: true,
    retention: 'standard',
    ...rest,
  };
}

export function plan(...stages: PlannedStage[]): Plan {
  return planOf([policy(stages)]);
}

export function ballot(
  voter: string,
  decision: Decision,
  stageId: string,
  rest: Partial<Ballot> = {},
): Ballot {
  const id = `${voter} ${decision} ${stageId}`;
  return {
    id,
    voter,
    onBehalfOf: null,
    decision,
    stages: [stageId],
    algorithm: null,
    follows: null,
    ...rest,
  };
}

export const approve = (voter: string, stageId = 's'): Ballot => ballot(voter, 'approve', stageId);
export const reject = (voter: string, stageId = 's'): Ballot => ballot(voter, 'reject', stageId);

export function given(circumstances: Partial<Circumstances>): Circumstances {
  return { ...uneventful, ...circumstances };
}

export function stageIn(tally: Tally, id: string): StageTally {
  const found = stagesOf(tally).find((candidate) => candidate.id === id);
  if (!found) throw new Error(`There is no stage ${id}`);
  return found;
}

export function statesIn(tally: Tally): Record<string, string> {
  return Object.fromEntries(stagesOf(tally).map(({ id, state }) => [id, state]));
}
