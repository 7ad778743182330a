import type { Transaction } from '@countersign/runtime';
import type { Head } from './streams.ts';

export function readHeads(tx: Transaction, ids: readonly string[]): Promise<Head[]> {
  return tx.query<Head>('select id, sequence from voting.requests where tenant_id = $1 and id = any($2)', [
    tx.tenantId,
    ids,
  ]);
}

/** Locks in id order, so that two transactions that want the same requests queue rather than deadlock. */
export function lockHeads(tx: Transaction, ids: readonly string[]): Promise<Head[]> {
  return tx.query<Head>(
    'select id, sequence from voting.requests where tenant_id = $1 and id = any($2) order by id for update',
    [tx.tenantId, ids],
  );
}

/** A child is only ever added under its parent's lock, so whoever holds that lock sees every child. */
export function lockChildren(tx: Transaction, parentIds: readonly string[]): Promise<Head[]> {
  return tx.query<Head>(
    'select id, sequence from voting.requests where tenant_id = $1 and waits_for = any($2) order by id for update',
    [tx.tenantId, parentIds],
  );
}
