import { sha256 } from '@noble/hashes/sha2.js';
import { bytesToHex } from '@noble/hashes/utils.js';
import { utf8 } from './bytes.ts';
import { canonicalJson } from './json/canonical-json.ts';

interface Platform {
  process?: {
    getBuiltinModule?(name: string): { hash(algorithm: string, data: string | Uint8Array): string };
  };
}

/** Node's own is several times as fast. A browser's is asynchronous, and so of no use here. */
const native = (globalThis as Platform).process?.getBuiltinModule?.('node:crypto');

/** The SHA-256 of bytes, or of text in UTF-8, in lower-case hex. */
export function sha256Hex(data: string | Uint8Array): string {
  return native?.hash('sha256', data) ?? bytesToHex(sha256(typeof data === 'string' ? utf8(data) : data));
}

/** The SHA-256 of a value's RFC 8785 form. */
export function digestOf(value: unknown): string {
  return sha256Hex(canonicalJson(value));
}
