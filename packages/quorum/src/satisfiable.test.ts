import { expect, test } from 'vitest';
import { whyUnsatisfiable } from './satisfiable.ts';
import { anyOf, policy, seat, stage, tier } from './testing/fixtures.ts';

test('a person counts once, so two stages cannot share their only approver', () => {
  const stages = [anyOf('a', ['ann']), anyOf('b', ['bob']), anyOf('c', ['ann'])];
  expect(whyUnsatisfiable(policy(stages))).toEqual({
    stages: ['a', 'c'],
    detail: 'Stages a, c have too few approvers between them, since a person counts once.',
  });
});

test('a stage with too few people is named, with the figures', () => {
  expect(whyUnsatisfiable(policy([stage('s', tier(seat(3, ['ann', 'bob'])))]))?.detail).toBe(
    'Stage s has too few approvers: it needs 3 and selects 2.',
  );
});

test('a stage is satisfiable if any of its tiers is', () => {
  const escalating = stage('a', [tier(seat(1, ['ann'])), tier(seat(1, ['cfo']))]);
  expect(whyUnsatisfiable(policy([escalating, anyOf('b', ['ann'])]))).toBeUndefined();
});

test('branches of which one is enough may share a person, but none may be empty', () => {
  const join = anyOf('c', ['cfo'], { after: ['a', 'b'], join: 1 });
  expect(whyUnsatisfiable(policy([anyOf('a', ['ann']), anyOf('b', ['ann']), join]))).toBeUndefined();
  expect(whyUnsatisfiable(policy([anyOf('a', ['ann']), anyOf('b', []), join]))?.stages).toEqual(['b']);
});

test('a join with fewer inputs than it needs is unsatisfiable', () => {
  const stages = [anyOf('a', ['ann']), anyOf('c', ['cfo'], { after: ['a'], join: 2 })];
  expect(whyUnsatisfiable(policy(stages))?.detail).toBe('Stage c joins 2 stages, and only 1 lead to it.');
});

test('a clash between the first and last of fifty stages is mended without trying the tiers between', () => {
  const tiersFor = (name: string) => [0, 1, 2].map((index) => tier(seat(1, [`${name}-${index}`])));
  const stages = Array.from({ length: 49 }, (_, index) => stage(`s${index}`, tiersFor(`p${index}`)));
  expect(whyUnsatisfiable(policy([...stages, anyOf('last', ['p0-0'])]))).toBeUndefined();
});

test('a policy built to make the search explode is refused, and told so', () => {
  const holes = Array.from({ length: 20 }, (_, index) => tier(seat(1, [`p${index}`])));
  const pigeons = Array.from({ length: 21 }, (_, index) => stage(`s${index}`, holes));
  expect(whyUnsatisfiable(policy(pigeons))?.detail).toMatch(/share approvers in too many ways/);
});
