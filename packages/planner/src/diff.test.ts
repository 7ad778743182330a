import { expect, test } from 'vitest';
import { diff } from './diff.ts';

test('a change names its place, and leaves out the side that lacks it', () => {
  expect(diff({ a: { b: 1, c: [1] }, gone: null }, { a: { c: [1, 2], b: 1 }, added: false })).toEqual([
    { path: 'a.c', before: [1], after: [1, 2] },
    { path: 'gone', before: null },
    { path: 'added', after: false },
  ]);
});

test('a stage that is inserted does not make the later ones look changed', () => {
  const [a, b] = [{ name: 'a', quorum: 1 }, { name: 'b' }];
  expect(diff({ stages: [a] }, { stages: [b, { ...a, quorum: 2 }] })).toEqual([
    { path: 'stages[a].quorum', before: 1, after: 2 },
    { path: 'stages[b]', after: b },
  ]);
});

test('a new order of stages is a change', () => {
  const [a, b] = [{ name: 'a' }, { name: 'b' }];
  expect(diff({ stages: [a, b] }, { stages: [b, a] })).toEqual([
    { path: 'stages', before: ['a', 'b'], after: ['b', 'a'] },
  ]);
});
