import { setImmediate as yieldTurn } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { percentile, times } from './measure.ts';
import { isMet } from './suite.ts';

test('a percentile is one of the samples, by their order as numbers', () => {
  const samples = Array.from({ length: 200 }, (_, index) => 200 - index);
  expect([50, 99, 100].map((percent) => percentile(samples, percent))).toEqual([100, 198, 200]);
  expect(() => percentile([], 50)).toThrow('at least one sample');
});

test('work is done once each, by exactly as many clients as were asked for', async () => {
  let [busy, mostBusy] = [0, 0];
  const results = await times(5, 2, async (index) => {
    mostBusy = Math.max(mostBusy, ++busy);
    await yieldTurn();
    busy--;
    return index;
  });
  expect({ results, mostBusy }).toEqual({ results: [0, 1, 2, 3, 4], mostBusy: 2 });
});

test.each([
  [{ measured: 9, under: 10 }, true],
  [{ measured: 10, under: 10 }, false],
  [{ measured: 25, atLeast: 25 }, true],
  [{ measured: 24, atLeast: 25 }, false],
  [{ measured: Number.NaN, under: 10 }, false],
])('the target %o is met: %s', (target, met) => {
  expect(isMet({ what: 'a figure', unit: 'ms', ...target })).toBe(met);
});
