import { LRUCache } from 'lru-cache';
import type { Notices } from '../bus/notices.ts';

/** A withdrawn token, role, key or principal must stop working within a second, even if its notice is lost. */
const trustedMs = 900;
/** A value in use is read again before it lapses, so that no caller waits for that. */
const refreshAfterMs = 500;

interface Load<Value> {
  startedAt: number;
  value: Promise<Value>;
}

interface Slot<Value> {
  /** The last value, fresh or not, as a base for reading only what changed. */
  previous?: Value;
  current?: Load<Value>;
  next?: Load<Value>;
}

export interface FreshCacheOptions<Value> {
  /** The topic of the notices that name a changed key. */
  topic: string;
  load(key: string, previous: Value | undefined): Promise<Value>;
}

/**
 * A cache that is never a second out of date, and drops a key at once when any replica announces a change.
 * When it cannot reach its source, it stops answering.
 */
export class FreshCache<Value> {
  private readonly slots = new LRUCache<string, Slot<Value>>({ max: 50_000 });

  constructor(
    private readonly notices: Notices,
    private readonly options: FreshCacheOptions<Value>,
  ) {
    notices.subscribe<string>(options.topic, (key) => this.drop(key));
    notices.onGap(() => this.slots.forEach((_, key) => this.drop(key)));
  }

  get(key: string): Promise<Value> {
    let slot = this.slots.get(key);
    if (!slot) this.slots.set(key, (slot = {}));

    const ageMs = (load: Load<Value>): number => performance.now() - load.startedAt;
    if (slot.current && ageMs(slot.current) < refreshAfterMs) return slot.current.value;
    const next = slot.next && ageMs(slot.next) < trustedMs ? slot.next : this.load(key, slot);
    return slot.current && ageMs(slot.current) < trustedMs ? slot.current.value : next.value;
  }

  /** Await this between a commit and its answer, and the caller's next call sees the change on any replica. */
  async announceChange(key: string): Promise<void> {
    this.drop(key);
    await this.notices.publish(this.options.topic, key);
  }

  private load(key: string, slot: Slot<Value>): Load<Value> {
    const load = { startedAt: performance.now(), value: this.options.load(key, slot.previous) };
    slot.next = load;
    load.value.then(
      (value) => {
        // A load that began before a change was announced may have missed it.
        if (slot.next === load) Object.assign(slot, { previous: value, current: load, next: undefined });
      },
      () => {
        if (slot.next === load) slot.next = undefined;
      },
    );
    return load;
  }

  private drop(key: string): void {
    const slot = this.slots.peek(key);
    if (slot) slot.current = slot.next = undefined;
  }
}
