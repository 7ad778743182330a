import { formatDuration, type Json, type Plan, type Pool, type Replanned } from '@countersign/contracts';
import type { Catalogue } from './catalogue.ts';
import { diff } from './diff.ts';
import type { People } from './people.ts';
import type { Situation } from './planning/evaluation.ts';
import { planRequest } from './planning/plan-request.ts';

export type Difference = Pick<Replanned, 'before' | 'after' | 'detail' | 'changes'>;

/**
 * How another catalogue would plan a request differently, if at all. Both sides see the same people and
 * facts, so that whatever differs is the catalogue's doing.
 */
export function replan(situation: Situation, proposed: Catalogue): Difference | undefined {
  const before = planRequest(situation);
  const after = planRequest({ ...situation, catalogue: proposed });
  const { people } = situation;
  const changes =
    before.plan && after.plan ? diff(outline(before.plan, people), outline(after.plan, people)) : [];
  if (before.outcome === after.outcome && changes.length === 0) return undefined;
  return { before: before.outcome, after: after.outcome, detail: after.refusal?.detail ?? null, changes };
}

/** What a plan asks for, in a policy's own terms, without the versions that it came from. */
function outline(plan: Plan, people: People): Json {
  const { policies, risk, priority, execute, override, cascade, retention } = plan;
  const namesIn = (pool: Pool): string[] => pool.people.map((id) => people.byId(id)?.name ?? id).toSorted();
  return {
    policies: policies.map(({ name, effect, stages, last }) => ({
      name,
      effect,
      last,
      stages: stages.map(({ id: _id, tiers, ...stage }) => ({
        ...stage,
        tiers: tiers.map(({ seats, timeoutMs, remindersMs, channels }) => ({
          seats: seats.map((seat) => ({ count: seat.count, people: namesIn(seat) })),
          timeout: formatDuration(timeoutMs),
          reminders: remindersMs.map(formatDuration),
          channels,
        })),
      })),
    })),
    risk,
    priority,
    execute: {
      by: execute.by.map(namesIn),
      within: formatDuration(execute.withinMs),
      retries: execute.retries,
    },
    override,
    cascade,
    retention,
  };
}
