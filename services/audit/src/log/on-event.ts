import { type CloudEvent, requestEvents } from '@countersign/contracts';
import { canonicalJson, type Frontier, hashLeaf } from '@countersign/proofs';
import { type Batch, Consumes, Database, type Transaction } from '@countersign/runtime';
import { Controller } from '@nestjs/common';
import { Growth } from './growth.ts';
import { lockFrontier } from './tree.ts';

const requestEventTypes = new Set<string>(Object.values(requestEvents).map(({ type }) => type));

@Controller()
export class OnEvent {
  constructor(
    private readonly database: Database,
    private readonly growth: Growth,
  ) {}

  /** Each event becomes one leaf, however often and to however many replicas it is delivered. */
  @Consumes({ name: 'log', events: 'all' })
  async handle(batch: Batch): Promise<void> {
    await this.database.transaction(batch, async (tx) => {
      // The statements run in this order, so the second sees what the lock's last holder appended.
      const [frontier, fresh] = await Promise.all([lockFrontier(tx), notYetLogged(tx, batch.events)]);
      if (fresh.length === 0) return;
      await append(tx, frontier, fresh);
      tx.afterCommit(() => this.growth.announce(tx.tenantId));
    });
  }
}

async function notYetLogged(tx: Transaction, events: CloudEvent[]): Promise<CloudEvent[]> {
  const byId = new Map(events.map((event) => [event.id, event]));
  const logged = await tx.query<{ event_id: string }>(
    'select event_id from audit.subtrees where tenant_id = $1 and event_id = any($2::uuid[])',
    [tx.tenantId, [...byId.keys()]],
  );
  for (const { event_id } of logged) byId.delete(event_id);
  return [...byId.values()];
}

async function append(tx: Transaction, frontier: Frontier, events: CloudEvent[]): Promise<void> {
  const first = frontier.size;
  // In canonical form, so that whoever was sent the event can work out its leaf.
  const leaves = events.map((event) => Buffer.from(canonicalJson(event)));
  const hashes = leaves.map((leaf) => Buffer.concat(frontier.append(hashLeaf(leaf))));
  await tx.query(
    `with appended as (
       select $2::bigint + position - 1 as index, *
       from unnest($3::uuid[], $4::bytea[], $5::bytea[], $6::uuid[], $7::int[])
         with ordinality as leaf (event_id, data, hashes, request_id, sequence, position)
     ), bodies as (
       insert into audit.leaves (tenant_id, index, data, request_id, sequence)
       select $1, index, data, request_id, sequence from appended
     ), tree as (
       insert into audit.subtrees (tenant_id, last_leaf, event_id, hashes)
       select $1, index, event_id, hashes from appended
     )
     update audit.frontiers set size = $8, peaks = $9 where tenant_id = $1`,
    [
      tx.tenantId,
      first,
      events.map(({ id }) => id),
      leaves,
      hashes,
      events.map(({ requestid }) => requestid),
      events.map(sequenceOf),
      frontier.size,
      Buffer.concat(frontier.peaks),
    ],
  );
}

function sequenceOf({ type, data }: CloudEvent): number | null {
  return requestEventTypes.has(type) ? (data as { sequence: number }).sequence : null;
}
