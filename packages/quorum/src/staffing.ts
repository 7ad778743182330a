import type { PlannedStage } from '@countersign/contracts';
import { type Demand, Matching } from './matching.ts';

/** What a stage still asks of people: the seats of any one of its `options`. */
export interface Need {
  readonly stage: Pick<PlannedStage, 'id' | 'after' | 'join'>;
  readonly options: readonly (readonly Demand[])[];
}

/** The stages that cannot all have their people. */
export interface Shortfall {
  readonly stages: readonly string[];
  /** False when the search ran out of steps, so that a way through may have been missed. */
  readonly certain: boolean;
}

interface StageSeat extends Demand {
  readonly stage: string;
}

/** Choosing tiers and branches is a hard problem in general, so the search is bounded. */
const mostSteps = 5000;

/**
 * Looks for a way to pass a policy in which nobody counts twice: a route through its joins, a tier for each
 * stage on the route, and different people for all their seats. Finding one gives `undefined`.
 */
export function findShortfall(needs: readonly Need[], last: readonly string[]): Shortfall | undefined {
  const budget = { steps: mostSteps };
  const clashes: string[][] = [];
  for (const route of routes(needs, needs.length - 1, new Set(last), budget)) {
    if (clashes.some((clash) => clash.every((id) => route.has(id)))) continue;
    const onRoute = needs.filter(({ stage }) => route.has(stage.id));
    const clash = staff(onRoute, new Matching(), budget);
    if (!clash) return undefined;
    clashes.push(onRoute.map(({ stage }) => stage.id).filter((id) => clash.has(id)));
  }
  return { stages: clashes[0] ?? last, certain: budget.steps > 0 };
}

/** Each set of stages whose passing would satisfy the joins, found from the last stage backwards. */
function* routes(
  needs: readonly Need[],
  index: number,
  chosen: ReadonlySet<string>,
  budget: { steps: number },
): Generator<ReadonlySet<string>> {
  const stage = needs[index]?.stage;
  if (!stage) {
    yield chosen;
  } else if (!chosen.has(stage.id)) {
    yield* routes(needs, index - 1, chosen, budget);
  } else {
    const usable = needs.filter((need) => need.options.length > 0).map((need) => need.stage.id);
    const inputs = stage.after.filter((id) => stage.join >= stage.after.length || usable.includes(id));
    for (const picked of combinations(inputs, stage.join)) {
      if ((budget.steps -= 1) <= 0) return;
      yield* routes(needs, index - 1, new Set([...chosen, ...picked]), budget);
    }
  }
}

function* combinations(ids: readonly string[], size: number): Generator<string[]> {
  if (size <= 0) return yield [];
  for (const [index, id] of ids.slice(0, Math.max(0, ids.length - size + 1)).entries()) {
    for (const rest of combinations(ids.slice(index + 1), size - 1)) yield [id, ...rest];
  }
}

/** Picks a tier for each stage, or returns the stages that clash. */
function staff(
  [need, ...rest]: readonly Need[],
  matching: Matching<StageSeat>,
  budget: { steps: number },
): Set<string> | undefined {
  if (!need) return undefined;
  const { id } = need.stage;
  const blamed = new Set([id]);
  for (const option of need.options) {
    if ((budget.steps -= 1) <= 0) break;
    const seats = option.map(({ count, people }) => ({ count, people, stage: id }));
    const [short] = matching.fill(seats);
    const clash = short
      ? new Set([...matching.rivals([short])].map(({ stage }) => stage))
      : staff(rest, matching, budget);
    if (!clash) return undefined;
    matching.empty(seats);
    // Another tier here cannot mend a clash that this stage has no part in.
    if (!clash.has(id)) return clash;
    for (const stage of clash) blamed.add(stage);
  }
  return blamed;
}
