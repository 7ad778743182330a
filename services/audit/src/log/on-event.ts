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
      // The statements run in this order, so two batches that overlap queue rather than deadlock.
      const [frontier, fresh] = await Promise.all([lockFrontier(tx), claimUnlogged(tx, batch.events)]);
      if (fresh.length === 0) return;
      await append(tx, frontier, fresh);
      tx.afterCommit(() => this.growth.announce(tx.tenantId));
    });
  }
}

/** An insert always goes by its index. A lookup would read a whole log that the planner takes to be small. */
async function claimUnlogged(tx: Transaction, events: CloudEvent[]): Promise<CloudEvent[]> {
  const claimed = await tx.query<{ event_id: string }>(
    `insert into audit.logged_events (tenant_id, event_id) select $1, unnest($2::uuid[])
     on conflict do nothing returning event_id`,
    [tx.tenantId, events.map(({ id }) => id)],
  );
  const unlogged = new Set(claimed.map((row) => row.event_id));
  return events.filter(({ id }) => unlogged.delete(id));
}

async function append(tx: Transaction, frontier: Frontier, events: CloudEvent[]): Promise<void> {
  const first = frontier.size;
  // In canonical form, so that whoever was sent the event can work out its leaf.
  const leaves = events.map((event) => Buffer.from(canonicalJson(event)));
  const hashes = leaves.map((leaf) => Buffer.concat(frontier.append(hashLeaf(leaf))));
  await tx.query(
    `with appended as (
       select $2::bigint + position - 1 as index, *
       from unnest($3::bytea[], $4::bytea[], $5::uuid[], $6::int[])
         with ordinality as leaf (data, hashes, request_id, sequence, position)
     ), bodies as (
       insert into audit.leaves (tenant_id, index, data, request_id, sequence)
       select $1, index, data, request_id, sequence from appended
     ), tree as (
       insert into audit.subtrees (tenant_id, last_leaf, hashes)
       select $1, index, hashes from appended
     )
     update audit.frontiers set size = $7, peaks = $8 where tenant_id = $1`,
    [
      tx.tenantId,
      first,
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
