import { expect, test } from 'vitest';
import { Batcher } from './batcher.ts';
import { Unavailable } from './faults.ts';

function recording(failure = (_items: number[]): Error | undefined => undefined) {
  const batches: string[] = [];
  const batcher = new Batcher<number, number>(async (lane, items) => {
    batches.push(`${lane}:${items.join()}`);
    const error = failure(items);
    if (error) throw error;
    return items.map((item) => item * 10);
  });
  return { batches, batcher };
}

test('items that arrive together share a batch, lane by lane, and each gets its own result', async () => {
  const { batches, batcher } = recording();
  expect(await Promise.all([batcher.add('a', 1), batcher.add('b', 2), batcher.add('a', 3)])).toEqual([
    10, 20, 30,
  ]);
  expect(batches).toEqual(['a:1,3', 'b:2']);
});

test('an item that joins goes in the batch that another begins, or alone if none does', async () => {
  const { batches, batcher } = recording();
  expect(await Promise.all([batcher.join('a', 1), batcher.join('b', 2), batcher.add('a', 3)])).toEqual([
    10, 20, 30,
  ]);
  expect(batches).toEqual(['a:3,1', 'b:2']);
});

test('a failing item fails alone', async () => {
  const { batcher } = recording((items) => (items.includes(3) ? new Error('three') : undefined));
  const results = await Promise.all([1, 2, 3, 4, 5].map((item) => batcher.add('a', item).catch(String)));
  expect(results).toEqual([10, 20, 'Error: three', 40, 50]);
});

test('an outage fails the batch without running it again, since it may have committed', async () => {
  const { batches, batcher } = recording(() => new Unavailable('down'));
  const results = await Promise.all([1, 2].map((item) => batcher.add('a', item).catch(String)));
  expect(results).toEqual(['Unavailable: down', 'Unavailable: down']);
  expect(batches).toEqual(['a:1,2']);
});
