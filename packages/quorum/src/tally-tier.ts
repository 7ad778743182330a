import type { SeatTally, TierTally } from '@countersign/contracts';
import { canFill, type Demand, everyoneIn, Matching, narrowed } from './matching.ts';
import { isViable } from './roster.ts';
import type { Standing } from './standing.ts';

/** Explains one tier. `mayApprove` says who could still add an approval to it. */
export function tallyTier(
  standing: Standing,
  index: number,
  mayApprove: (person: string) => boolean,
): TierTally {
  const { stage, tiers, tier, approved } = standing;
  const roster = tiers[index] ?? [];
  const planned = stage.tiers[index];
  const opened = index <= tier;

  const matching = new Matching<Demand>();
  const seats = narrowed(roster, (person) => opened && approved.has(person));
  const unfilled = matching.fill(seats);
  const children = seats.map((seat) => tallySeat(seat.count, matching.seated(seat)));
  const required = sum(children.map(({ count }) => count));
  const approvals = sum(children.map(({ filledBy }) => filledBy.length));
  const reachable = canFill(narrowed(roster, (person) => approved.has(person) || mayApprove(person)));

  let state: TierTally['state'] = 'open';
  if (reachable && unfilled.length === 0) state = 'met';
  else if (!planned || !isViable(planned)) state = 'passed-over';
  else if (!opened || standing.state === 'waiting' || standing.state === 'blocked') state = 'upcoming';

  // Someone whose seats are full still helps, if a person who sits there could move to an empty one.
  const wanting = matching.rivals(state === 'open' && standing.needed ? unfilled : []);
  const helpful = seats.map((seat, at) => (wanting.has(seat) ? (roster[at]?.people ?? []) : []));
  const waitingOn = [...everyoneIn(helpful)].filter(mayApprove);

  const summary = summarise(state, approvals, required, reachable);
  return { kind: 'tier', state, summary, required, approvals, reachable, waitingOn, children };
}

function tallySeat(count: number, filledBy: string[]): SeatTally {
  const state = filledBy.length === count ? 'filled' : 'open';
  return { kind: 'seat', state, summary: `${filledBy.length} of ${count} filled.`, count, filledBy };
}

function summarise(
  state: TierTally['state'],
  approvals: number,
  required: number,
  reachable: boolean,
): string {
  if (state === 'passed-over') return 'Passed over: its people cannot meet its quorum.';
  const progress = `${approvals} of ${required} ${required === 1 ? 'approval' : 'approvals'}`;
  return reachable ? `${progress}.` : `${progress}, and too few people are left to give the rest.`;
}

function sum(numbers: readonly number[]): number {
  return numbers.reduce((total, number) => total + number, 0);
}
