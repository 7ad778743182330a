import { type Json, limits, Refusal, validate } from '@countersign/contracts';
import type { z } from 'zod';
import { type Bytes, fromBase64 } from '../bytes.ts';
import { insist, VerificationError } from '../verification-error.ts';
import { canonicalJson } from './canonical-json.ts';
import { decodeText } from './decode-text.ts';
import { parseStrictJson } from './strict-json.ts';

/** A receipt wraps documents that may each be nested to the limit. */
const mostDepth = 2 * limits.nestingDepth;

/**
 * Reads the JSON of a receipt, a trust file or a leaf, which `what` names. It is read strictly: with a duplicate
 * key, a person could read one value while the verifier checks another.
 */
export function readDocument(bytes: Uint8Array, what: string): Json {
  const text = decodeText(bytes);
  const document = text instanceof Refusal ? text : parseStrictJson(text, mostDepth);
  if (document instanceof Refusal) throw new VerificationError(`${what} cannot be read. ${document.detail}`);
  return document;
}

/** Checks a value where it lies. A schema's own output is a tidied copy, and a digest must see every member. */
export function insistOnShape<Schema extends z.ZodType>(
  schema: Schema,
  value: unknown,
  what: string,
): asserts value is z.output<Schema> {
  try {
    canonicalJson(value);
  } catch (cause) {
    throw new VerificationError(`${what} is not plain JSON.`, { cause });
  }
  const checked = validate(schema, value);
  if (checked instanceof Refusal) throw new VerificationError(`${what} is malformed: ${checked.detail}`);
}

export function readBase64(text: string, what: string): Bytes {
  const bytes = fromBase64(text);
  insist(bytes, `${what} is not canonical base64.`);
  return bytes;
}
