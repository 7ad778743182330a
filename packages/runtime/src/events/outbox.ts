import { type CloudEvent, nobody, type ServiceName } from '@countersign/contracts';
import { subjects } from '../bus/subjects.ts';
import { newId } from '../ids.ts';
import type { Pending, Transaction } from '../storage/transaction.ts';
import { outboxMs } from './retention.ts';

export interface OutboxMessage {
  subject: string;
  id: string;
  /** The CloudEvent's JSON. It is kept as text, so that each publication has the same bytes. */
  body: string;
}

export interface OutboxRow {
  tenantId: string;
  id: string;
  messages: OutboxMessage[];
}

export interface Published {
  rowId: string;
  sequence: number;
  eventId: string;
}

/** The replica that commits a row publishes it at once. After this long, any replica may. */
const handOverMs = 2000;
/** JetStream takes an event whole or not at all, and one that never fits would stay in the outbox for ever. */
export const mostEventBytes: number = 512 * 1024;

export function outboxRow(
  service: ServiceName,
  tx: Transaction,
  facts: Pending['facts'],
): OutboxRow | undefined {
  if (facts.length === 0) return undefined;
  const messages = facts.map(({ fact, context }): OutboxMessage => {
    const event: CloudEvent = {
      specversion: '1.0',
      id: newId(),
      source: `/countersign/${service}`,
      type: fact.definition.type,
      subject: fact.subject,
      time: tx.time,
      datacontenttype: 'application/json',
      tenantid: tx.tenantId,
      actorid: context.caller.id === nobody ? undefined : context.caller.id,
      origin: context.caller.origin,
      requestid: fact.requestId,
      traceparent: context.trace,
      data: fact.data,
    };
    const body = JSON.stringify(event);
    if (Buffer.byteLength(body) > mostEventBytes) throw new RangeError(`A ${event.type} event is too large`);
    return { subject: subjects.event(tx.tenantId, fact.definition), id: event.id, body };
  });
  return { tenantId: tx.tenantId, id: newId(), messages };
}

/** One line a message. Neither a subject nor an id holds a space, and JSON holds no line break. */
function encode(messages: OutboxMessage[]): string {
  return messages.map(({ subject, id, body }) => `${subject} ${id} ${body}`).join('\n');
}

function decode(text: string): OutboxMessage[] {
  return text.split('\n').map((line) => {
    const [subject = '', id = ''] = line.split(' ', 2);
    return { subject, id, body: line.slice(subject.length + id.length + 2) };
  });
}

export async function storeOutboxRow(tx: Transaction, row: OutboxRow): Promise<void> {
  await tx.query(
    `insert into ${tx.schema}.outbox (tenant_id, id, messages, due_at)
     values ($1, $2, $3, clock_timestamp() + interval '${handOverMs} ms')`,
    [row.tenantId, row.id, encode(row.messages)],
  );
}

/** Takes the oldest rows that nobody has published, and keeps other replicas off them for a while. */
export async function claimDueRows(tx: Transaction, most: number): Promise<OutboxRow[]> {
  const rows = await tx.query<{ id: string; messages: string }>(
    `with claimed as (
       update ${tx.schema}.outbox set due_at = now() + interval '${handOverMs} ms'
       where tenant_id = $1 and id = any(array(
         select id from ${tx.schema}.outbox where tenant_id = $1 and due_at <= now()
         order by id limit $2 for update skip locked))
       returning id, messages)
     select * from claimed order by id`,
    [tx.tenantId, most],
  );
  return rows.map(({ id, messages }) => ({ tenantId: tx.tenantId, id, messages: decode(messages) }));
}

export async function markPublished(tx: Transaction, marks: Published[]): Promise<void> {
  await Promise.all([
    // If a crash loses these marks, the rows are only published again.
    tx.query('set local synchronous_commit = off'),
    tx.query(
      `update ${tx.schema}.outbox set due_at = null, expires_at = now() + $5 * interval '1 ms',
         stream_sequence = mark.sequence, last_event_id = mark.event_id
       from unnest($2::uuid[], $3::bigint[], $4::uuid[]) as mark (id, sequence, event_id)
       where tenant_id = $1 and outbox.id = any($2) and outbox.id = mark.id`,
      [
        tx.tenantId,
        marks.map(({ rowId }) => rowId),
        marks.map(({ sequence }) => sequence),
        marks.map(({ eventId }) => eventId),
        outboxMs,
      ],
    ),
  ]);
}
