import { hash } from 'node:crypto';
import { type CloudEvent, requestEvents } from '@countersign/contracts';
import { canonicalJson, factsOf, type Frontier } from '@countersign/proofs';
import type { Transaction } from '@countersign/runtime';
import { retention } from '../schema.ts';

const requestEventTypes = new Set<string>(Object.values(requestEvents).map(({ type }) => type));

/** `hashLeaf` for text, with the platform's SHA-256, which is several times as fast as the portable one. */
export function hashLeafText(text: string): Buffer {
  return hash('sha256', `\0${text}`, 'buffer');
}

/** Gives each event the next leaf, in one statement, and advances `frontier`, which must be locked. */
export async function append(tx: Transaction, frontier: Frontier, events: CloudEvent[]): Promise<void> {
  const first = frontier.size;
  // From its first leaf on, a tenant has something that will expire.
  if (first === 0) await tx.db.insert(retention).values({ tenantId: tx.tenantId }).onConflictDoNothing();

  // In canonical form, so that whoever was sent the event can work out its leaf.
  const texts = events.map(canonicalJson);
  const facts = events.map(factsOf);
  const hashes = texts.map((text) => Buffer.concat(frontier.append(hashLeafText(text))));
  await tx.query(
    `with appended as (
       select $2::bigint + position - 1 as index, *
       from unnest(string_to_array($3, E'\\n'), $4::bytea[], $5::timestamptz[], $6::uuid[], $7::uuid[], $8::uuid[],
           $9::int[], $10::text[], $11::text[])
         with ordinality as leaf (text, hashes, at, event_id, actor_id, request_id, sequence, type, outcome, position)
     ), bodies as (
       insert into audit.leaves (tenant_id, at, event_id, index, actor_id, request_id, sequence, type, outcome, data)
       select $1, at, event_id, index, actor_id, request_id, sequence, type, outcome, convert_to(text, 'UTF8')
       from appended
     ), tree as (
       insert into audit.subtrees (tenant_id, last_leaf, hashes)
       select $1, index, hashes from appended
     )
     update audit.frontiers set size = $12, peaks = $13 where tenant_id = $1`,
    [
      tx.tenantId,
      first,
      // Canonical JSON holds no line break, and one text costs far less to send than an escaped array.
      texts.join('\n'),
      hashes,
      facts.map(({ at }) => at),
      facts.map(({ id }) => id),
      facts.map(({ actor }) => actor),
      facts.map(({ request }) => request),
      events.map(sequenceOf),
      facts.map(({ type }) => type),
      facts.map(({ outcome }) => outcome),
      frontier.size,
      Buffer.concat(frontier.peaks),
    ],
  );
}

function sequenceOf({ type, data }: CloudEvent): number | null {
  return requestEventTypes.has(type) ? (data as { sequence: number }).sequence : null;
}
