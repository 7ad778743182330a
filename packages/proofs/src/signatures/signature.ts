import type { KeyAlgorithm } from '@countersign/contracts';
import { p256 } from '@noble/curves/nist.js';
import { ml_dsa65 } from '@noble/post-quantum/ml-dsa.js';
import type { Bytes } from '../bytes.ts';
import { fromSpki, importKey, rs256 } from './public-key.ts';

const es256 = { name: 'ECDSA', namedCurve: 'P-256', hash: 'SHA-256' };

/**
 * Whether `signature` is that of `publicKey` (SPKI) over `message`. A passkey's scheme follows from its key.
 * A key or a signature that cannot be read signs nothing.
 */
export async function verifySignature(
  algorithm: KeyAlgorithm,
  publicKey: Bytes,
  message: Bytes,
  signature: Bytes,
): Promise<boolean> {
  if (algorithm === 'ML-DSA-65') return verifyMlDsa65(publicKey, message, signature);
  const verifyAs = async (scheme: { name: string }, raw: Bytes | undefined): Promise<boolean> => {
    const key = await importKey(publicKey, scheme);
    return key !== undefined && raw !== undefined && crypto.subtle.verify(scheme, key, raw, message);
  };
  if (algorithm === 'Ed25519' || fromSpki('Ed25519', publicKey))
    return verifyAs({ name: 'Ed25519' }, signature);
  return fromSpki('ES256', publicKey) ? verifyAs(es256, fromDer(signature)) : verifyAs(rs256, signature);
}

/** Pure ML-DSA-65, as in FIPS 204. A vote's context is empty. */
export function verifyMlDsa65(
  publicKey: Uint8Array,
  message: Uint8Array,
  signature: Uint8Array,
  context: Uint8Array = new Uint8Array(),
): boolean {
  const key = fromSpki('ML-DSA-65', publicKey);
  if (!key || signature.length !== ml_dsa65.lengths.signature) return false;
  return ml_dsa65.verify(signature, message, key, { context });
}

/** An authenticator writes ECDSA in DER, and WebCrypto reads the two numbers side by side. */
function fromDer(signature: Bytes): Bytes | undefined {
  try {
    return Uint8Array.from(p256.Signature.fromBytes(signature, 'der').toBytes('compact'));
  } catch {
    return undefined;
  }
}
