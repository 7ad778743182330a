import type { CloudEvent } from '@countersign/contracts';
import type { Span } from '@countersign/proofs';
import type { Transaction } from '@countersign/runtime';
import { and, gte, lt, type SQL } from 'drizzle-orm';
import { leaves } from '../schema.ts';

/** A leaf's bytes, as they were hashed. */
export interface Body {
  index: number;
  data: Buffer;
}

/** In the order of the tree. Those that retention has archived are not among them. */
export async function readBodies(
  tx: Transaction,
  { start, end }: Span,
  { where, limit = end - start }: { where?: SQL; limit?: number } = {},
): Promise<Body[]> {
  return tx.db
    .select({ index: leaves.index, data: leaves.data })
    .from(leaves)
    .where(and(gte(leaves.index, start), lt(leaves.index, end), where))
    .orderBy(leaves.index)
    .limit(limit);
}

export function eventOf({ data }: Body): CloudEvent {
  return JSON.parse(data.toString());
}
