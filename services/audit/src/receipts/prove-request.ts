import type { Receipt } from '@countersign/contracts';
import { type Frontier, inclusionPath } from '@countersign/proofs';
import type { Transaction } from '@countersign/runtime';
import { and, eq, lte } from 'drizzle-orm';
import { loadProver, readFrontier } from '../log/tree.ts';
import { leaves } from '../schema.ts';

/** A request's first `eventCount` events with their proofs, or `undefined` while the log lacks any of them. */
export async function proveRequest(
  tx: Transaction,
  requestId: string,
  eventCount: number,
): Promise<{ tree: Frontier; leaves: Receipt['leaves'] } | undefined> {
  const rows = await tx.db
    .select({ index: leaves.index, data: leaves.data })
    .from(leaves)
    .where(and(eq(leaves.requestId, requestId), lte(leaves.sequence, eventCount)))
    .orderBy(leaves.sequence);
  if (rows.length < eventCount) return undefined;

  const tree = await readFrontier(tx);
  const located = rows.map((row) => ({ ...row, path: inclusionPath(row.index, tree.size) }));
  const prove = await loadProver(
    tx,
    located.map(({ path }) => path),
  );
  return {
    tree,
    leaves: located.map(({ index, data, path }) => ({
      index,
      data: data.toString('base64'),
      proof: prove(path),
    })),
  };
}
