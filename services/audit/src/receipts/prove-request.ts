import type { Receipt } from '@countersign/contracts';
import { inclusionPath } from '@countersign/proofs';
import type { Transaction } from '@countersign/runtime';
import { and, eq, lte } from 'drizzle-orm';
import type { SignedTree } from '../keys/log-keys.ts';
import { loadProver } from '../log/tree.ts';
import { leaves } from '../schema.ts';

/** A request's first `eventCount` events with their proofs, or `undefined` while the log lacks any of them. */
export async function proveRequest(
  tx: Transaction,
  { tree, checkpoint }: SignedTree,
  requestId: string,
  eventCount: number,
): Promise<Pick<Receipt, 'leaves' | 'checkpoint'> | undefined> {
  const rows = await tx.db
    .select({ index: leaves.index, data: leaves.data })
    .from(leaves)
    .where(and(eq(leaves.requestId, requestId), lte(leaves.sequence, eventCount)))
    .orderBy(leaves.sequence);
  if (rows.length < eventCount) return undefined;

  const located = rows.map((row) => ({ ...row, path: inclusionPath(row.index, tree.size) }));
  const prove = await loadProver(
    tx,
    located.map(({ path }) => path),
  );
  return {
    checkpoint,
    leaves: located.map(({ index, data, path }) => ({
      index,
      data: data.toString('base64'),
      proof: prove(path),
    })),
  };
}
