import { invalid, type Page, type Refusal } from '@countersign/contracts';
import type { z } from 'zod';
import type { Transaction } from './transaction.ts';

/** The position that a cursor names, or `undefined` for the first page. */
export function readCursor<Position>(
  cursor: string | undefined,
  schema: z.ZodType<Position>,
): Position | undefined | Refusal<'validation'> {
  if (cursor === undefined) return undefined;
  try {
    const text = Buffer.from(cursor, 'base64url').toString();
    // Postgres cannot take a NUL, and no position of ours holds one.
    if (!text.includes('\\u0000')) return schema.parse(JSON.parse(text));
  } catch {
    // Whatever is wrong with it, the remedy is the same.
  }
  return invalid('cursor', 'is not one that this list gave');
}

/** Makes a page of rows fetched with `limit + 1`: the extra row shows that there is another page. */
export function toPage<Item>(rows: Item[], limit: number, positionOf: (item: Item) => unknown): Page<Item> {
  const items = rows.slice(0, limit);
  const last = items.at(-1);
  if (rows.length <= limit || last === undefined) return { items, nextCursor: null };
  return { items, nextCursor: Buffer.from(JSON.stringify(positionOf(last))).toString('base64url') };
}

/**
 * For a query that wants the first few rows in the order of an index. Postgres takes every tenant to be small, and
 * row-level security hides the statistics on patterns from it, so it may expect few rows and sort all that there are.
 */
export async function followIndexes(tx: Transaction): Promise<void> {
  await tx.query('set local enable_sort = off');
}
