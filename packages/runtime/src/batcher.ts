import { setImmediate, setTimeout } from 'node:timers/promises';
import { isOutage, Unavailable } from './faults.ts';

interface Waiting<Item, Result> {
  item: Item;
  resolve(result: Result): void;
  reject(error: unknown): void;
}

export interface BatcherOptions {
  mostItems?: number;
  /** How long a batch may wait to grow. By default a lone item waits for nobody, and a crowd briefly. */
  lingerMs?: number;
}

const mostWaiting = 10_000;
const joinWithinMs = 30;
/** After a batch this large more are surely coming, and a short wait for them saves whole transactions. */
const crowd = { items: 4, lingerMs: 4 };

/**
 * Runs items in batches, one batch of a lane at a time: what arrives while one runs forms the next. A batch
 * that throws is halved until the guilty item fails alone, so `run` must leave nothing behind when it throws.
 */
export class Batcher<Item, Result> {
  private readonly lanes = new Map<string, Waiting<Item, Result>[]>();
  /** By lane, the wait of the items that would join its next batch. */
  private readonly joining = new Map<string, PromiseWithResolvers<void>>();

  constructor(
    private readonly run: (lane: string, items: Item[]) => Promise<Result[]>,
    private readonly options: BatcherOptions = {},
  ) {}

  add(lane: string, item: Item): Promise<Result> {
    this.joining.get(lane)?.resolve();
    this.joining.delete(lane);
    return new Promise((resolve, reject) => {
      const queue = this.lanes.get(lane);
      if (!queue) void this.drain(lane, [{ item, resolve, reject }]);
      else if (queue.length < mostWaiting) queue.push({ item, resolve, reject });
      else reject(new Unavailable('Too much work is waiting'));
    });
  }

  /** For an item that gains nothing from a batch of its own: it waits a little for another to begin one. */
  async join(lane: string, item: Item): Promise<Result> {
    const joining = this.joining.get(lane) ?? Promise.withResolvers<void>();
    this.joining.set(lane, joining);
    const timer = globalThis.setTimeout(joining.resolve, joinWithinMs);
    await joining.promise;
    clearTimeout(timer);
    return this.add(lane, item);
  }

  private async drain(lane: string, queue: Waiting<Item, Result>[]): Promise<void> {
    const { mostItems = 256 } = this.options;
    let { lingerMs } = this.options;
    this.lanes.set(lane, queue);
    while (queue.length > 0) {
      // Messages that arrived in one read of the socket are all queued by the end of this turn.
      await (lingerMs && queue.length < mostItems ? setTimeout(lingerMs) : setImmediate());
      const batch = queue.splice(0, mostItems);
      await this.settle(lane, batch);
      lingerMs = this.options.lingerMs ?? (batch.length >= crowd.items ? crowd.lingerMs : undefined);
    }
    this.lanes.delete(lane);
  }

  private async settle(lane: string, batch: Waiting<Item, Result>[]): Promise<void> {
    let results: Result[];
    try {
      results = await this.run(
        lane,
        batch.map(({ item }) => item),
      );
    } catch (error) {
      if (batch.length === 1 || isOutage(error)) {
        for (const waiting of batch) waiting.reject(error);
      } else {
        const half = Math.ceil(batch.length / 2);
        await this.settle(lane, batch.slice(0, half));
        await this.settle(lane, batch.slice(half));
      }
      return;
    }
    for (const [index, result] of results.entries()) batch[index]?.resolve(result);
    for (const waiting of batch.slice(results.length)) waiting.reject(new Error('A batch left out a result'));
  }
}
