import { sha256 } from '@noble/hashes/sha2.js';
import { bytesToHex, concatBytes } from '@noble/hashes/utils.js';
import { type Bytes, fromBase64, toBase64, utf8 } from '../bytes.ts';
import { toSpki } from '../signatures/public-key.ts';
import { verifySignature } from '../signatures/signature.ts';
import { insist } from '../verification-error.ts';

/** The public half of a key that signs C2SP notes. */
export interface VerifierKey {
  name: string;
  /** Four bytes, in hex. They only pick a signature line out, and prove nothing. */
  id: string;
  verify(message: Bytes, signature: Bytes): Promise<boolean>;
}

export const keyIdBytes = 4;
const ed25519Type = 0x01;
const ed25519KeyBytes = 32;

/** Writes `name+id+key` for the 32 bytes of an Ed25519 public key. */
export function formatVerifierKey(name: string, publicKey: Uint8Array): string {
  const typed = concatBytes(Uint8Array.of(ed25519Type), publicKey);
  return `${name}+${keyIdOf(name, typed)}+${toBase64(typed)}`;
}

export function parseVerifierKey(text: string): VerifierKey {
  // The key is base64, and may hold a `+` of its own.
  const [, name, id, encoded = ''] = /^([^+\s]+)\+([0-9a-f]{8})\+(\S+)$/.exec(text.trim()) ?? [];
  const typed = fromBase64(encoded);
  insist(name && id && typed, 'The log key is not a verifier key of the form name+id+key.');
  insist(typed[0] === ed25519Type && typed.length === 1 + ed25519KeyBytes, 'The log key is not Ed25519.');
  insist(id === keyIdOf(name, typed), `The id of the log key is ${keyIdOf(name, typed)}, and not ${id}.`);

  const spki = toSpki('Ed25519', typed.subarray(1));
  return { name, id, verify: (message, signature) => verifySignature('Ed25519', spki, message, signature) };
}

function keyIdOf(name: string, typedKey: Uint8Array): string {
  return bytesToHex(sha256(concatBytes(utf8(`${name}\n`), typedKey)).subarray(0, keyIdBytes));
}
