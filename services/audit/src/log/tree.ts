import { Frontier, hashBytes, rootOf, type Span, subtreesOf, toBase64 } from '@countersign/proofs';
import type { Transaction } from '@countersign/runtime';

interface FrontierRow {
  size: number;
  peaks: Buffer;
}

export async function readFrontier(tx: Transaction): Promise<Frontier> {
  const [row] = await tx.query<FrontierRow>('select size, peaks from audit.frontiers where tenant_id = $1', [
    tx.tenantId,
  ]);
  return frontierOf(row);
}

/** Reads the frontier, and keeps every other append to this tenant's log waiting until the commit. */
export async function lockFrontier(tx: Transaction): Promise<Frontier> {
  const [row] = await tx.query<FrontierRow>(
    `insert into audit.frontiers (tenant_id, size, peaks) values ($1, 0, '')
     on conflict (tenant_id) do update set size = frontiers.size returning size, peaks`,
    [tx.tenantId],
  );
  return frontierOf(row);
}

/**
 * Fetches the stored subtrees that some paths are made of, in one statement, and gives the way to turn any of
 * those paths into a proof. Subtrees never change, so a proof is right for its size while appends go on.
 */
export async function loadProver(
  tx: Transaction,
  paths: readonly Span[][],
): Promise<(path: Span[]) => string[]> {
  const lastLeaves = new Set(
    paths
      .flat()
      .flatMap(subtreesOf)
      .map(({ last }) => last),
  );
  const stored = await readSubtrees(tx, [...lastLeaves]);

  const hashesOf = (span: Span): Uint8Array[] =>
    subtreesOf(span).map(({ last, level }) => {
      const hash = stored.get(last)?.[level];
      if (!hash) throw new Error(`The log has lost the subtree of level ${level} that ends at leaf ${last}`);
      return hash;
    });
  return (path) => path.map((span) => toBase64(rootOf(hashesOf(span))));
}

/** By leaf, the hashes of the subtrees that it completed, from level 0 up. */
export async function readSubtrees(tx: Transaction, lastLeaves: number[]): Promise<Map<number, Buffer[]>> {
  const rows = await tx.query<{ last_leaf: number; hashes: Buffer | null }>(
    `select last_leaf, (select hashes from audit.subtrees where tenant_id = $1 and last_leaf = wanted.last_leaf)
     from unnest($2::bigint[]) as wanted (last_leaf)`,
    [tx.tenantId, lastLeaves],
  );
  return new Map(rows.map(({ last_leaf, hashes }) => [last_leaf, hashes ? splitHashes(hashes) : []]));
}

function frontierOf(row: FrontierRow | undefined): Frontier {
  return row ? new Frontier(row.size, splitHashes(row.peaks)) : new Frontier();
}

function splitHashes(joined: Buffer): Buffer[] {
  return Array.from({ length: joined.length / hashBytes }, (_, position) =>
    joined.subarray(position * hashBytes, (position + 1) * hashBytes),
  );
}
