import type { Bus } from './bus.ts';
import { decodeJson, encodeJson } from './json.ts';
import { subjects } from './subjects.ts';

/** Word between replicas that is not kept. One may be missed, so it can only make something sooner. */
export class Notices {
  constructor(private readonly bus: Bus) {}

  /**
   * Resolves once NATS has passed the notice on, so it arrives ahead of any call made after that. While the
   * bus is down it is dropped, and subscribers learn of the gap from `onGap`.
   */
  async publish(topic: string, data: unknown): Promise<void> {
    if (!this.bus.isConnected) return;
    this.bus.publish(subjects.notice(topic), encodeJson(data ?? null));
    await this.bus.flush().catch(() => undefined);
  }

  /** Returns the way to unsubscribe. */
  subscribe<Data>(topic: string, receive: (data: Data) => void): () => void {
    const subscription = this.bus.subscribe(subjects.notice(topic), ({ data }) => receive(decodeJson(data)));
    return () => subscription.unsubscribe();
  }

  /** Calls back when the bus is lost, and again when it returns. */
  onGap(listener: () => void): () => void {
    return this.bus.onChange(listener);
  }
}
