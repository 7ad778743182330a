import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { closesCycle, type Link } from './delegation-cycle.ts';

const link = (delegator: string, to: string, from: number, until: number): Link => ({
  delegator,
  to,
  from: new Date(from),
  until: new Date(until),
});

test('two people may cover for each other in turn, and not at once', () => {
  expect(closesCycle(link('a', 'b', 5, 9), [link('b', 'a', 0, 5)])).toBe(false);
  expect(closesCycle(link('a', 'b', 4, 9), [link('b', 'a', 0, 5)])).toBe(true);
});

test('a cycle is found exactly when trying every moment and every path finds one', async () => {
  const someone = fc.constantFrom('a', 'b', 'c', 'd');
  const anyLink = fc
    .tuple(someone, someone, fc.nat(5), fc.integer({ min: 1, max: 4 }))
    .filter(([delegator, to]) => delegator !== to)
    .map(([delegator, to, from, length]) => link(delegator, to, from, from + length));
  const leads = (links: Link[], from: string, to: string): boolean =>
    from === to ||
    links.some(
      (next) =>
        next.delegator === from &&
        leads(
          links.filter((other) => other !== next),
          next.to,
          to,
        ),
    );

  await fc.assert(
    fc.property(anyLink, fc.array(anyLink, { maxLength: 8 }), (added, existing) => {
      const naively = Array.from({ length: 10 }).some((_, moment) => {
        const isOpen = ({ from, until }: Link) => from.getTime() <= moment && moment < until.getTime();
        return isOpen(added) && leads(existing.filter(isOpen), added.to, added.delegator);
      });
      expect(closesCycle(added, existing)).toBe(naively);
    }),
    { seed: 4, numRuns: 2000 },
  );
});
