import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { FreshCache } from './fresh-cache.ts';

beforeEach(() => void vi.useFakeTimers({ toFake: ['performance'] }));
afterEach(() => void vi.useRealTimers());

/** Each load stays open until the test settles it, and no notice ever arrives from another replica. */
function cacheWithSlowSource() {
  const loads: PromiseWithResolvers<string>[] = [];
  const silent = { subscribe: () => undefined, onGap: () => undefined, publish: async () => undefined };
  const cache = new FreshCache(silent as never, {
    topic: 'test',
    load: () => loads[loads.push(Promise.withResolvers()) - 1]!.promise,
  });
  return { cache, loads };
}

test('a value is never served once it is a second old, even if its notice was lost', async () => {
  const { cache, loads } = cacheWithSlowSource();
  const first = cache.get('key');
  loads[0]!.resolve('old');
  await first;

  vi.advanceTimersByTime(600);
  expect(await cache.get('key')).toBe('old');
  vi.advanceTimersByTime(399);
  const later = cache.get('key');
  loads[1]!.reject(new Error('cut off'));
  await expect(later).rejects.toThrow('cut off');
});

test('a load that began before a change does not answer those who ask after it', async () => {
  const { cache, loads } = cacheWithSlowSource();
  const before = cache.get('key');
  await cache.announceChange('key');
  const after = cache.get('key');
  loads[1]!.resolve('new');
  loads[0]!.resolve('old');
  expect([await before, await after, await cache.get('key')]).toEqual(['old', 'new', 'new']);
});
