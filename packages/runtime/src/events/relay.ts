import { setImmediate } from 'node:timers/promises';
import type { CloudEvent } from '@countersign/contracts';
import type { Sweep, Sweeps } from '../background/sweeps.ts';
import { Batcher } from '../batcher.ts';
import { type Bus, busUnavailable } from '../bus/bus.ts';
import { type Context, internalContext } from '../context.ts';
import type { Log } from '../service/log.ts';
import { byKey, type Database } from '../storage/database.ts';
import type { Span } from '../tracing/span.ts';
import type { Tracing } from '../tracing/tracing.ts';
import { throughElections } from './elections.ts';
import { claimDueRows, markPublished, type OutboxMessage, type OutboxRow, type Published } from './outbox.ts';
import { withSignalsPacked } from './packs.ts';
import { refill } from './refill.ts';
import type { EventStream } from './stream.ts';

const pollMs = 1000;
const rowsAtOnce = 100;
const messagesEachTurn = 50;

/**
 * Moves committed events to JetStream. A commit's events are published straight from memory. Whatever that
 * misses, through a crash or an outage, falls due in the outbox and is found by polling.
 */
export class Relay {
  /** The check of the stream since the last trouble. Nothing is published until it has passed. */
  private checked: Promise<void> | undefined;
  private readonly inFlight = new Set<Promise<void>>();
  private readonly marks: Batcher<Published & { checked: Promise<void> }, void>;
  private sweep: Sweep | undefined;

  constructor(
    private readonly database: Database,
    private readonly stream: EventStream,
    private readonly bus: Bus,
    private readonly tracing: Tracing,
    private readonly log: Log,
  ) {
    this.marks = new Batcher(
      async (tenantId, marks) => {
        // An acknowledgement from before the trouble proves nothing: its row stays due.
        const trusted = marks.filter(({ checked }) => checked === this.checked);
        await database.transaction(
          internalContext(tenantId),
          async (tx) => tx.withCommit(markPublished(tx, trusted)),
          byKey,
        );
        return marks.map(() => undefined);
      },
      { lingerMs: 200, mostItems: 1000 },
    );
  }

  async start(sweeps: Sweeps): Promise<void> {
    await throughElections(() => this.check());
    this.database.onCommitted = (row) => void this.send(row);
    this.sweep = sweeps.start({ table: 'outbox', everyMs: pollMs, before: () => this.check() }, (context) =>
      this.sendDue(context),
    );
    this.bus.onChange(() => {
      this.checked = undefined;
      this.sweep?.wake();
    });
  }

  async close(): Promise<void> {
    await Promise.all(this.inFlight);
  }

  private check(): Promise<void> {
    if (!this.bus.isConnected) return Promise.reject(busUnavailable());
    const checking: Promise<void> = (this.checked ??= refill(this.database, this.stream, this.log).catch(
      (error: unknown) => {
        if (this.checked === checking) this.checked = undefined;
        throw error;
      },
    ));
    return checking;
  }

  private async sendDue(context: Context): Promise<void> {
    const rows = await this.database.transaction(context, (tx) => claimDueRows(tx, rowsAtOnce));
    await Promise.all(rows.map((row) => this.send(row)));
  }

  /** Never rejects: a row that could not be sent is still in the outbox. */
  private send(row: OutboxRow): Promise<void> {
    const sending = this.publish(row)
      .catch((fault: unknown) =>
        this.log.debug({ fault, tenantId: row.tenantId }, 'Events wait in the outbox'),
      )
      .finally(() => this.inFlight.delete(sending));
    this.inFlight.add(sending);
    return sending;
  }

  /** A large commit gives way between lots, so that its caller's answer does not wait behind its events. */
  private async publishInTurns(messages: OutboxMessage[]): Promise<number[]> {
    const lots: Promise<number[]>[] = [];
    let turn: Promise<unknown> = Promise.resolve();
    for (let start = 0; start < messages.length; start += messagesEachTurn) {
      if (start > 0) turn = turn.then(() => setImmediate());
      const lot = messages.slice(start, start + messagesEachTurn);
      lots.push(turn.then(() => Promise.all(lot.map((message) => this.stream.publish(message)))));
    }
    return (await Promise.all(lots)).flat();
  }

  /** Each event holds its call's trace, so the span finds its place whichever replica publishes the row. */
  private startSpan({ tenantId, messages }: OutboxRow): Span | undefined {
    const traces = (): unknown[] => messages.map(({ body }) => (JSON.parse(body) as CloudEvent).traceparent);
    return this.tracing.startShared('publish outbox', traces, {
      kind: 'producer',
      attributes: {
        'messaging.system': 'nats',
        'messaging.batch.message_count': messages.length,
        'countersign.tenant': tenantId,
      },
    });
  }

  private async publish(row: OutboxRow): Promise<void> {
    const { tenantId, id } = row;
    const messages = withSignalsPacked(row.messages);
    const checked = this.check();
    await checked;
    const span = this.startSpan(row);
    const sequences = await this.publishInTurns(messages).catch((fault: unknown) => {
      span?.end({ error: 'unavailable' });
      if (this.checked === checked) {
        this.checked = undefined;
        this.log.warn({ fault }, 'Events could not be published, and wait in the outbox');
      }
      throw fault;
    });
    span?.end();
    const sequence = sequences.reduce((highest, each) => Math.max(highest, each));
    const eventId = messages[sequences.indexOf(sequence)]?.id ?? id;
    await this.marks.add(tenantId, { rowId: id, sequence, eventId, checked });
  }
}
