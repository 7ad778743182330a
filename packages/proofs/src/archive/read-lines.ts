import { type JsonObject, limits, Refusal } from '@countersign/contracts';
import { concatBytes } from '@noble/hashes/utils.js';
import { parseStrictJson } from '../json/strict-json.ts';
import { insist, VerificationError } from '../verification-error.ts';

export interface Line {
  /** From 1. */
  number: number;
  value: JsonObject;
}

type Decoder = InstanceType<typeof TextDecoder>;

const mostMebibytesALine = 128;
/** An archived request wraps documents that may each be nested to the limit. */
const mostDepth = 2 * limits.nestingDepth;

/** Reads JSON Lines as they come, in UTF-8 or UTF-16, with any line ending. Empty lines are passed over. */
export async function* readLines(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<Line> {
  let number = 0;
  let unfinished = '';
  let afterReturn = false;
  for await (const decoded of decode(chunks)) {
    // The two halves of a CRLF can come in different chunks.
    const text: string = afterReturn && decoded.startsWith('\n') ? decoded.slice(1) : decoded;
    if (decoded) afterReturn = decoded.endsWith('\r');
    const [rest = '', ...begun] = text.split(/\r\n?|\n/);
    unfinished += rest;
    insist(
      unfinished.length <= mostMebibytesALine * 2 ** 20,
      `Line ${number + 1} is over ${mostMebibytesALine} MiB.`,
    );
    for (const next of begun) {
      number += 1;
      if (unfinished.trim()) yield parse(unfinished, number);
      unfinished = next;
    }
  }
  if (unfinished.trim()) yield parse(unfinished, number + 1);
}

function parse(text: string, number: number): Line {
  insist(!/^"?index"?[,;\t]/.test(text), 'A CSV export cannot be verified. Export JSON Lines instead.');
  const value = parseStrictJson(text, mostDepth);
  if (value instanceof Refusal)
    throw new VerificationError(`Line ${number} cannot be read. ${value.detail.replace('(line 1, ', '(')}`);
  insist(typeof value === 'object' && value && !Array.isArray(value), `Line ${number} is not a JSON object.`);
  return { number, value };
}

async function* decode(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<string> {
  let decoder: Decoder | undefined;
  let start = new Uint8Array();
  for await (const chunk of chunks) {
    if (decoder) yield strictly(decoder, chunk);
    else {
      start = concatBytes(start, chunk);
      if (start.length >= 2) yield strictly((decoder = decoderFor(start)), start);
    }
  }
  yield decoder ? strictly(decoder) : strictly(decoderFor(start), start);
}

/** Every line begins in ASCII, so UTF-16 without a byte order mark has a zero among its first two bytes. */
function decoderFor([first, second]: Uint8Array): Decoder {
  if (first === 0xfe || first === 0) return new TextDecoder('utf-16be', { fatal: true });
  return new TextDecoder(first === 0xff || second === 0 ? 'utf-16le' : 'utf-8', { fatal: true });
}

function strictly(decoder: Decoder, chunk?: Uint8Array): string {
  try {
    return decoder.decode(chunk, { stream: chunk !== undefined });
  } catch {
    throw new VerificationError(`The file is not valid ${decoder.encoding.toUpperCase()}. Save it as UTF-8.`);
  }
}
