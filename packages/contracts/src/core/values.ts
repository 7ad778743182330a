import { z } from 'zod';
import { durationBetween } from './duration.ts';
import { limits } from './limits.ts';

/** Ids are compared as text, so one in capitals is lowered on the way in. */
export const Id = z.uuid({ error: 'must be an id' }).toLowerCase();

export const Timestamp = z.iso.datetime({ offset: true, error: 'must be an RFC 3339 time' });

export const Digest = z.string().regex(/^[0-9a-f]{64}$/, 'must be a SHA-256 in lower-case hex');

export const Base64 = z.base64({ error: 'must be base64' });

/** One line of text that names something. */
export const Name = z
  .string()
  .min(1)
  .max(200)
  .regex(/^[^\p{Cc}]*$/u, 'must not hold control characters')
  .refine((name) => name === name.trim(), 'must not begin or end with a space');

/** The name of a policy, stage, rule set or chain. It has no `/`, which joins two of them into an id. */
export const Slug = z
  .string()
  .max(100)
  .regex(/^[\p{L}\p{N}][\p{L}\p{M}\p{N}._-]*$/u, 'must be letters, digits, ".", "_" and "-"');

export type Json = null | boolean | number | string | Json[] | { [key: string]: Json };
export type JsonObject = Record<string, Json>;

/**
 * A caller's own JSON object. It is passed through by reference and never rebuilt, because a rebuilt object
 * loses a key named `__proto__`, and what is signed must not be altered on the way in.
 */
export const JsonObject = z
  .custom<JsonObject>((value) => typeof value === 'object' && value !== null && !Array.isArray(value), {
    error: 'must be an object',
  })
  .meta({ type: 'object' });

/** Any JSON value of a caller's own, passed through as `JsonObject` is. */
export const Json = z.custom<Json>((value) => value !== undefined, { error: 'is required' });

export const Wait = durationBetween(0, limits.waitMs);

export const Nothing = z.strictObject({});

/** Spread into the input of an operation that lists. */
export const paging = {
  limit: z.int().min(1).max(limits.itemsPerPage).default(50),
  cursor: z.string().max(500).optional(),
};

export function pageOf<Item extends z.ZodType>(
  item: Item,
): z.ZodObject<{ items: z.ZodArray<Item>; nextCursor: z.ZodNullable<z.ZodString> }> {
  return z.object({ items: z.array(item), nextCursor: z.string().nullable() });
}

export const StreamedPage = z.object({
  chunk: z.string(),
  nextCursor: z.string().nullable(),
  /** The gateway takes these two from the first page. */
  mediaType: z.string(),
  fileName: z.string(),
});
export type StreamedPage = z.output<typeof StreamedPage>;

export interface Page<Item> {
  items: Item[];
  nextCursor: string | null;
}

/** The form in which names and addresses are compared: `Ann` and `ann` are one person. */
export function foldCase(name: string): string {
  // Through capitals, so that letters with two small forms (σ and ς, ß and ss) fold alike.
  return name.normalize('NFKC').toLowerCase().toUpperCase().toLowerCase();
}
