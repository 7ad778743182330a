import { type Refusal, refuse } from '@countersign/contracts';

const decoders = {
  'UTF-8': new TextDecoder('utf-8', { fatal: true }),
  'UTF-16LE': new TextDecoder('utf-16le', { fatal: true }),
  'UTF-16BE': new TextDecoder('utf-16be', { fatal: true }),
};

/**
 * Reads UTF-8 or UTF-16, with or without a byte order mark. Bytes that are not valid are refused, since
 * replacing them would alter what is then signed.
 */
export function decodeText(bytes: Uint8Array): string | Refusal<'validation'> {
  const encoding = encodingOf(bytes);
  if (encoding === 'UTF-32') return refuse('validation', 'The text is in UTF-32. Save it as UTF-8.');
  try {
    return decoders[encoding].decode(bytes);
  } catch {
    return refuse('validation', `The text is not valid ${encoding}. Save it as UTF-8.`);
  }
}

/** Without a mark, the zero half of a first character in ASCII gives UTF-16 away, as in YAML 1.2. */
function encodingOf([first, second, third, fourth]: Uint8Array): keyof typeof decoders | 'UTF-32' {
  if (first === 0 && second === 0) return 'UTF-32';
  if ((first === 0xfe && second === 0xff) || (first === 0 && second !== undefined)) return 'UTF-16BE';
  if ((first === 0xff && second === 0xfe) || second === 0) {
    return third === 0 && fourth === 0 ? 'UTF-32' : 'UTF-16LE';
  }
  return 'UTF-8';
}
