import { setTimeout } from 'node:timers/promises';
import { type CloudEvent, nobody } from '@countersign/contracts';
import { LRUCache } from 'lru-cache';
import type { JsMsg } from 'nats';
import { Batcher } from '../batcher.ts';
import { decodeJson } from '../bus/json.ts';
import { type Batch, internalContext, isTrace, traceIdOf } from '../context.ts';
import { describeFault, isOutage } from '../faults.ts';
import { isId } from '../ids.ts';
import type { Log } from '../service/log.ts';
import type { ConsumerObserver } from './consumer-observer.ts';
import type { DeadLetters } from './dead-letters.ts';
import { unpack } from './packs.ts';
import { ackWaitMs } from './stream.ts';

export type BatchHandler = (batch: Batch) => Promise<unknown>;

interface Failure {
  body: Uint8Array;
  fault: unknown;
}

/** The pause after each failure. One more failure after the last makes a dead letter. */
const retryDelaysMs = [100, 400, 1600, 6400];
const outageRetryMs = 500;
/** In events, however they are packed. */
const mostInHand = { ofTenant: 4096, inAll: 32_768 };
/** About how fast a tenant's backlog is worked off, so that what is deferred comes back as room frees. */
const eventsPerMs = 5;

/** Hands events to one handler in batches of one tenant, and settles each with JetStream. */
export class Consumer {
  private readonly batcher: Batcher<Uint8Array, void>;
  private readonly inHand = new Map<JsMsg, { since: number; settled: Promise<void> }>();
  private readonly ticker = setInterval(() => this.keepInHand(), ackWaitMs / 3).unref();
  private readonly loads = new Map<string, { inHand: number; deferredUntil: number }>();
  /** By stream sequence. JetStream's own count would include deferrals, outages and crashes. */
  private readonly failures = new LRUCache<number, number>({ max: mostInHand.inAll });
  private readonly disowned = new WeakSet<JsMsg>();
  private eventsInHand = 0;
  private closed = false;

  constructor(
    private readonly name: string,
    private readonly handler: BatchHandler,
    private readonly deadLetters: DeadLetters,
    private readonly observer: ConsumerObserver,
    private readonly log: Log,
  ) {
    this.batcher = new Batcher(
      async (tenantId, bodies) => {
        await this.throughOutages(() => this.handle(tenantId, bodies));
        return bodies.map(() => undefined);
      },
      // Nobody waits on a consumer as a caller does, and fewer, larger commits leave more for those who do.
      { lingerMs: 50, mostItems: 1024 },
    );
  }

  /**
   * A stream that lost its tail gives the same numbers to other messages. So what was taken before the bus
   * came or went is not acknowledged, and comes again.
   */
  disownInHand(): void {
    for (const message of this.inHand.keys()) this.disowned.add(message);
  }

  take(message: JsMsg): void {
    const tenant = message.subject.split('.')[2];
    const tenantId = isId(tenant) ? tenant : nobody;
    const load = this.loads.get(tenantId) ?? { inHand: 0, deferredUntil: 0 };
    const bodies = unpack(message.data);
    if (load.inHand >= mostInHand.ofTenant || this.eventsInHand >= mostInHand.inAll) {
      // Handing one tenant's burst back lets the pull go on to the other tenants' events behind it.
      load.deferredUntil =
        Math.max(load.deferredUntil, Date.now() + outageRetryMs) + bodies.length / eventsPerMs;
      return message.nak(Math.ceil(load.deferredUntil - Date.now()));
    }
    load.inHand += bodies.length;
    this.eventsInHand += bodies.length;
    this.loads.set(tenantId, load);

    const settled = this.settle(tenantId, message, bodies)
      // Unsettled, it comes again.
      .catch((fault: unknown) => this.log.warn({ fault, consumer: this.name }, 'An event was not settled'))
      .finally(() => {
        this.inHand.delete(message);
        this.eventsInHand -= bodies.length;
        load.inHand -= bodies.length;
        if (load.inHand === 0) this.loads.delete(tenantId);
      });
    this.inHand.set(message, { since: Date.now(), settled });
  }

  async handle(tenantId: string, bodies: Uint8Array[]): Promise<void> {
    const events = bodies.map((body) => decodeJson<CloudEvent>(body));
    if (!events.every((event) => event?.tenantid === tenantId && isId(event.id))) {
      throw new TypeError("A message is not an event of its subject's tenant");
    }
    await this.observer.observe(events, (trace) =>
      this.handler({
        ...internalContext(tenantId, isTrace(trace) ? trace : undefined),
        consumer: this.name,
        events,
      }),
    );
  }

  async close(): Promise<void> {
    this.closed = true;
    await Promise.all([...this.inHand.values()].map(({ settled }) => settled));
    clearInterval(this.ticker);
  }

  /** An outage is no fault of the event's, so it is waited out and costs no attempt. */
  private async throughOutages(work: () => Promise<void>): Promise<void> {
    for (let attempt = 1; ; attempt++) {
      try {
        return await work();
      } catch (fault) {
        if (!isOutage(fault) || this.closed) throw fault;
        if (attempt === 1) this.log.warn({ fault, consumer: this.name }, 'A consumer waits out an outage');
        await setTimeout(outageRetryMs);
      }
    }
  }

  /** An event that fails holds up no other, even in its own pack, and becomes a dead letter alone. */
  private async settle(tenantId: string, message: JsMsg, bodies: Uint8Array[]): Promise<void> {
    const failed: Failure[] = [];
    await Promise.all(
      bodies.map((body) => this.batcher.add(tenantId, body).catch((fault) => failed.push({ body, fault }))),
    );
    if (failed.length === 0) return this.acknowledge(message);
    if (failed.some(({ fault }) => isOutage(fault))) return message.nak(outageRetryMs);

    const attempts = (this.failures.get(message.seq) ?? 0) + 1;
    this.failures.set(message.seq, attempts);
    const delayMs = retryDelaysMs[attempts - 1];
    const about = { consumer: this.name, subject: message.subject, attempts };
    for (const { body, fault } of failed) {
      const fields = { ...about, fault, traceId: traceIdIn(body), tenantId };
      if (delayMs !== undefined) {
        this.log.warn(fields, 'An event failed, and will come again');
        continue;
      }
      const letter = { ...about, message: body, reason: describeFault(fault).message };
      await this.throughOutages(() => this.deadLetters.add(internalContext(tenantId), letter));
      this.log.error(fields, 'An event kept failing, and is now a dead letter');
    }
    if (delayMs === undefined) this.acknowledge(message);
    else message.nak(delayMs);
  }

  private acknowledge(message: JsMsg): void {
    if (!this.disowned.has(message)) message.ack();
  }

  private keepInHand(): void {
    const slowSince = Date.now() - ackWaitMs / 6;
    for (const [message, { since }] of this.inHand) if (since < slowSince) message.working();
  }
}

/** The message may be the very one that could not be parsed. */
function traceIdIn(body: Uint8Array): string | undefined {
  const [, trace] = /"traceparent":"([^"]*)"/.exec(new TextDecoder().decode(body)) ?? [];
  return isTrace(trace) ? traceIdOf(trace) : undefined;
}
