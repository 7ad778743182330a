import { readFileSync } from 'node:fs';
import type { Ballot, Decision, PlannedStage } from '@countersign/contracts';
import { expect, test } from 'vitest';
import { evaluate } from './evaluate.ts';
import { whyUnsatisfiable } from './satisfiable.ts';
import { ballot, planOf, policy, seat, stage, stageIn, tier } from './testing/fixtures.ts';

interface Selector {
  roles: string[];
}

interface Case {
  name: string;
  people: { name: string; roles: string[] }[];
  requester: string;
  stage: {
    approvers?: Selector;
    quorum?: 'any' | 'all' | 'byzantine' | number;
    seats?: { count: number; approvers: Selector }[];
    onReject?: PlannedStage['onReject'];
  };
  votes: [string, Decision][];
  expect: { submit: string; steps: { vote: string; state: string }[] };
}

const cases = readFileSync(new URL('../cases/vote-sequences.jsonl', import.meta.url), 'utf8')
  .trim()
  .split('\n')
  .map((line): Case => JSON.parse(line));

function stageOf({
  people,
  requester,
  stage: { approvers, quorum = 'any', seats, onReject },
}: Case): PlannedStage {
  const pool = ({ roles }: Selector): string[] =>
    people
      .filter((one) => one.name !== requester && one.roles.some((role) => roles.includes(role)))
      .map(({ name }) => name);
  const size = approvers ? pool(approvers).length : 0;
  const count =
    typeof quorum === 'number'
      ? quorum
      : { any: 1, all: size, byzantine: size - Math.floor((size - 1) / 3) }[quorum];
  const planned = (seats ?? [{ count, approvers: approvers! }]).map((each) =>
    seat(each.count, pool(each.approvers)),
  );
  return stage('s', tier(...planned), {
    onReject: onReject ?? (quorum === 'byzantine' ? 'unreachable' : 'veto'),
  });
}

test('every case is run', () => {
  expect(cases).toHaveLength(150);
});

test.each(cases)('$name', (each) => {
  const planned = policy([stageOf(each)]);
  const plan = planOf([planned], { requester: each.requester });
  const ballots: Ballot[] = [];

  const submit = whyUnsatisfiable(planned) ? 'unsatisfiable' : 'pending';
  const steps = (submit === 'pending' ? each.votes : []).map(([voter, decision]) => {
    const cast = ballot(voter, decision, 's');
    const { state } = evaluate(plan, ballots);
    if (ballots.some(({ id }) => id === cast.id)) return { vote: 'repeat', state };
    const after = evaluate(plan, [...ballots, cast]);
    if (state !== 'pending' || !stageIn(after, 's').votes.at(-1)!.counted) return { vote: 'refused', state };
    ballots.push(cast);
    return { vote: 'counted', state: after.state };
  });

  expect({ submit, steps }).toEqual(each.expect);
});
