import type { Ballot, Circumstances, PlannedPolicy, PlannedStage, Seat } from '@countersign/contracts';
import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { evaluate, stagesOf } from './evaluate.ts';
import { whyUnsatisfiable } from './satisfiable.ts';
import { ballot, given, planOf, policy, seat, stage, tier } from './testing/fixtures.ts';

const people = ['a', 'b', 'c', 'd', 'e'];
const runs = { seed: 20_300_107, numRuns: 600 };

// The rules once more, as plainly as they can be put and with no thought for speed.

function fills([first, ...rest]: Seat[], free: string[]): boolean {
  if (!first) return true;
  if (first.count === 0) return fills(rest, free);
  return free.some(
    (person) =>
      first.people.includes(person) &&
      fills(
        [{ ...first, count: first.count - 1 }, ...rest],
        free.filter((other) => other !== person),
      ),
  );
}

function naiveVerdict(
  { stages, last }: PlannedPolicy,
  ballots: Ballot[],
  circumstances: Circumstances,
): string {
  const progress = (id: string) => circumstances.stages.find((each) => each.id === id)!;
  const opened = ({ id, tiers }: PlannedStage) => tiers.slice(0, progress(id).tier + 1);
  const byId = (id: string) => stages.find((each) => each.id === id)!;

  const counted: Ballot[] = [];
  for (const cast of ballots) {
    const [id] = cast.stages;
    const selected = opened(byId(id!)).some(({ seats }) =>
      seats.some((each) => each.people.includes(cast.voter)),
    );
    const left =
      cast.decision === 'approve' && circumstances.departures.some(({ person }) => person === cast.voter);
    const twice = counted.some(
      (old) => old.voter === cast.voter && (old.decision !== 'abstain' || old.stages[0] === id),
    );
    if (selected && !left && !twice) counted.push(cast);
  }

  const own = (planned: PlannedStage): string => {
    const who = (decision: string) =>
      counted
        .filter((cast) => cast.stages[0] === planned.id && cast.decision === decision)
        .map(({ voter }) => voter);
    const rejected = who('reject');
    const hopeless = !planned.tiers.some(({ seats }) =>
      fills(
        seats,
        people.filter((one) => !rejected.includes(one)),
      ),
    );
    if (
      rejected.length > 0 &&
      (planned.onReject === 'veto' || (planned.onReject === 'unreachable' && hopeless))
    )
      return 'failed';
    if (opened(planned).some(({ seats }) => fills(seats, who('approve')))) return 'passed';
    if (!progress(planned.id).timedOut || planned.onTimeout === 'block') return 'open';
    return planned.onTimeout === 'approve' && rejected.length === 0 && !hopeless ? 'passed' : 'failed';
  };
  const passed = (id: string): boolean =>
    own(byId(id)) === 'passed' && byId(id).after.filter(passed).length >= byId(id).join;
  const possible = (id: string): boolean =>
    own(byId(id)) !== 'failed' && byId(id).after.filter(possible).length >= byId(id).join;
  if (last.every(passed)) return 'approved';
  return last.every(possible) ? 'pending' : 'failed';
}

/** Tries every way to send each person to one stage, with all its tiers open. */
function naiveCanPass(planned: PlannedPolicy, sent: Ballot[] = []): boolean {
  const next = people.find((person) => !sent.some(({ voter }) => voter === person));
  if (next)
    return planned.stages.some(({ id }) => naiveCanPass(planned, [...sent, ballot(next, 'approve', id)]));
  const stages = planned.stages.map(({ id, tiers }) => ({ id, tier: tiers.length - 1, timedOut: false }));
  return naiveVerdict(planned, sent, given({ stages })) === 'approved';
}

const seats = fc
  .tuple(fc.constantFrom(1, 1, 1, 2), fc.shuffledSubarray(people, { minLength: 1 }))
  .map(([count, pool]) => seat(count, pool));
const tiers = fc.array(seats, { minLength: 1, maxLength: 2 }).map((each) => tier(...each));
const stageParts = fc.record({
  tiers: fc.array(tiers, { minLength: 1, maxLength: 2 }),
  after: fc.subarray([0, 1]),
  join: fc.integer({ min: 1, max: 2 }),
  onReject: fc.constantFrom('veto', 'unreachable', 'wait'),
  onTimeout: fc.constantFrom('deny', 'approve', 'block'),
});
const policies = fc.array(stageParts, { minLength: 1, maxLength: 3 }).map((parts) =>
  policy(
    parts.map((part, index) => {
      const after = part.after.filter((earlier) => earlier < index).map((earlier) => `s${earlier}`);
      return stage(`s${index}`, part.tiers, { ...part, after, join: Math.min(part.join, after.length) });
    }),
  ),
);

const situations = policies.chain((planned) => {
  const ids = fc.constantFrom(...planned.stages.map(({ id }) => id));
  const decisions = fc.constantFrom('approve', 'approve', 'approve', 'approve', 'reject', 'abstain');
  const progress = planned.stages.map(({ id, tiers: { length } }) =>
    fc.record({
      id: fc.constant(id),
      tier: fc.nat(length - 1),
      timedOut: fc.constantFrom(false, false, false, true),
    }),
  );
  return fc.record({
    planned: fc.constant(planned),
    ballots: fc.array(
      fc.tuple(fc.constantFrom(...people), decisions, ids).map((cast) => ballot(...cast)),
      { maxLength: 10, size: 'max' },
    ),
    circumstances: fc
      .tuple(fc.tuple(...progress), fc.subarray(people, { maxLength: 1 }))
      .map(([stages, left]) =>
        given({ stages, departures: left.map((person) => ({ person, active: false, roles: [] })) }),
      ),
  });
});

test('a naive evaluator agrees on every verdict', async () => {
  const seen = new Set<string>();
  const agrees = fc.property(situations, ({ planned, ballots, circumstances }) => {
    const { state } = evaluate(planOf([planned]), ballots, circumstances);
    seen.add(state);
    expect(state === 'rejected' || state === 'expired' ? 'failed' : state).toBe(
      naiveVerdict(planned, ballots, circumstances),
    );
  });
  await fc.assert(agrees, { ...runs, numRuns: 3000 });
  expect([...seen].sort()).toEqual(['approved', 'expired', 'pending', 'rejected']);
});

test('the order of the same approvals never changes whether they suffice', async () => {
  const orders = situations.chain((situation) => {
    const approvals = [
      ...new Map(
        situation.ballots.map(({ voter, stages }) => [voter, ballot(voter, 'approve', stages[0]!)]),
      ).values(),
    ];
    return fc.tuple(
      fc.constant(situation),
      fc.constant(approvals),
      fc.shuffledSubarray(approvals, { minLength: approvals.length }),
    );
  });
  const holds = fc.property(orders, ([{ planned, circumstances }, one, other]) => {
    const states = (ballots: Ballot[]) =>
      stagesOf(evaluate(planOf([planned]), ballots, circumstances)).map(({ state }) => state);
    expect(states(other)).toEqual(states(one));
  });
  await fc.assert(holds, runs);
});

test('a policy is satisfiable exactly when some choice of approvals passes it', async () => {
  const seen = new Set<boolean>();
  const agrees = fc.property(policies, (planned) => {
    const staffed = planned.stages.every((each) => each.tiers.some((option) => fills(option.seats, people)));
    const satisfiable = staffed && naiveCanPass(planned);
    seen.add(satisfiable);
    expect(whyUnsatisfiable(planned) === undefined).toBe(satisfiable);
  });
  await fc.assert(agrees, runs);
  expect(seen.size).toBe(2);
});

test('a person is reserved exactly when their approval would leave no way to pass', async () => {
  let reservations = 0;
  const agrees = fc.property(
    policies.filter((planned) => !whyUnsatisfiable(planned)),
    (planned) => {
      for (const { id, eligible, reserved } of stagesOf(evaluate(planOf([planned]), []))) {
        const fatal = eligible.filter((person) => !naiveCanPass(planned, [ballot(person, 'approve', id)]));
        reservations += fatal.length;
        expect(reserved.map(({ person }) => person)).toEqual(fatal);
      }
    },
  );
  await fc.assert(agrees, { ...runs, numRuns: 300 });
  expect(reservations).toBeGreaterThan(20);
});
