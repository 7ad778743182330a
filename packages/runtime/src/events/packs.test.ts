import { expect, test } from 'vitest';
import { newId } from '../ids.ts';
import { unpack, withSignalsPacked } from './packs.ts';

const [granted, set, fired] = [
  'cs.event.t.lease.granted',
  'cs.signal.t.timer.set',
  'cs.signal.t.timer.fired',
];
const message = (subject, body) => ({ subject, id: newId(), body });
const linesOf = ({ body }) => unpack(Buffer.from(body)).map(String);

test("events go one to a message, and signals of a kind together, under the first one's id", () => {
  const commit = [set, granted, fired, set, granted].map((subject, index) => message(subject, `"é${index}"`));
  expect(withSignalsPacked(commit).map((each) => [each.subject, each.id, linesOf(each)])).toEqual([
    [granted, commit[1].id, ['"é1"']],
    [granted, commit[4].id, ['"é4"']],
    [set, commit[0].id, ['"é0"', '"é3"']],
    [fired, commit[2].id, ['"é2"']],
  ]);
});

test.each([
  { limit: '20 signals', count: 42, body: '{}', sizes: [20, 20, 2] },
  { limit: '512 KiB', count: 5, body: 'é'.repeat(100 * 1024), sizes: [2, 2, 1] },
])('a pack holds at most $limit', ({ count, body, sizes }) => {
  const commit = Array.from({ length: count }, () => message(set, body));
  expect(withSignalsPacked(commit).map((each) => linesOf(each).length)).toEqual(sizes);
});
