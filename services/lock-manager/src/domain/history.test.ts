import { describe, expect, it } from 'vitest';
import { type Life, violationsIn } from '../../test/history.ts';

function life(
  id: string,
  askedAt: number,
  grantedAt: number,
  endedAt: number,
  rest: Partial<Life> = {},
): Life {
  const resources = [{ type: 'db', id: 'main', mode: 'exclusive' as const }];
  const token = Number.isFinite(grantedAt) ? grantedAt : undefined;
  return { id, resources, askedAt, grantedAt, endedAt, token, promisedUntil: 0, ...rest };
}

const reading = { resources: [{ type: 'db', id: 'main', mode: 'shared' as const }] };
const rulesBrokenBy = (...history: Life[]) => violationsIn(history).map(({ rule }) => rule);

describe("the model test's checker", () => {
  it('passes a hand-off, readers side by side, and a waiter who gave up', () => {
    const history = [
      life('a', 1, 1, 10),
      life('b', 2, Infinity, 5),
      life('c', 3, 10, 20, reading),
      life('d', 12, 12, 30, reading),
    ];
    expect(violationsIn(history)).toEqual([]);
  });

  it.each([
    ['two writers at once', 'overlap', life('a', 1, 1, 10), life('b', 9, 9, 20)],
    ['a reader beside a writer', 'overlap', life('a', 1, 1, 10), life('b', 2, 2, 3, reading)],
    [
      'a lease cut short of its promise',
      'overlap',
      life('a', 1, 1, 10, { promisedUntil: 15 }),
      life('b', 2, 10, 20),
    ],
    ['a token that is used again', 'token', life('a', 1, 1, 10), life('b', 11, 11, 20, { token: 1 })],
    [
      'a reader who overtakes a waiting writer',
      'fairness',
      life('a', 1, 20, 30),
      life('b', 2, 2, 10, reading),
    ],
    ['a waiter who is passed until it gives up', 'fairness', life('a', 1, Infinity, 30), life('b', 2, 5, 10)],
  ])('catches %s', (_, rule, first, second) => {
    expect(rulesBrokenBy(first, second)).toEqual([rule]);
  });
});
