import { foldCase } from '@countersign/contracts';
import { orderByDependency } from '../definitions/order.ts';
import { predecessorsOf } from '../definitions/stage-graph.ts';
import type { Stage } from '../schemas/policy.ts';

/** What is left of a policy's graph once its skipped stages are taken out. */
export interface Route {
  /** Each after its predecessors. */
  steps: { stage: Stage; after: Stage[]; join: number }[];
  last: Stage[];
}

/** A skipped stage is replaced by its own predecessors, so that nothing after it jumps ahead. */
export function routeAround(stages: readonly Stage[], skipped: ReadonlySet<Stage>): Route {
  const byName = new Map(stages.map((stage) => [foldCase(stage.name), stage]));
  const predecessors = predecessorsOf(stages);
  const standIns = new Map<string, Stage[]>();
  const resolve = (names: readonly string[]): Stage[] => [
    ...new Set(names.flatMap((name) => standIns.get(name) ?? [])),
  ];

  const steps: Route['steps'] = [];
  for (const name of orderByDependency(predecessors).order) {
    const stage = byName.get(name);
    if (!stage) continue;
    const after = resolve(predecessors.get(name) ?? []);
    standIns.set(name, skipped.has(stage) ? after : [stage]);
    if (!skipped.has(stage)) steps.push({ stage, after, join: joinOf(stage, after.length) });
  }

  const followed = new Set([...predecessors.values()].flat());
  return { steps, last: resolve([...byName.keys()].filter((name) => !followed.has(name))) };
}

function joinOf({ join }: Stage, inputs: number): number {
  if (join === 'all') return inputs;
  return join === 'any' ? Math.min(1, inputs) : join;
}
