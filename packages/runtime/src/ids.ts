import { v7 } from 'uuid';
import { pooledRandom } from './random.ts';

const last = { msecs: 0, seq: 0 };

/** A UUIDv7: ids sort by age, so new rows land together in an index. */
export function newId(): string {
  // Within a millisecond, and when the clock steps back, a counter keeps them in order.
  const now = Date.now();
  last.seq = now > last.msecs ? pooledRandom(4).readUInt32BE() >>> 2 : last.seq + 1;
  last.msecs = Math.max(now, last.msecs);
  return v7({ ...last, random: pooledRandom(16) });
}

export function isId(text: unknown): text is string {
  return typeof text === 'string' && /^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$/.test(text);
}
