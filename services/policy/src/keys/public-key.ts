import { createPublicKey, type KeyObject } from 'node:crypto';
import { invalid, type KeyAlgorithm, type PasskeyAlgorithm, type Refusal } from '@countersign/contracts';
import { isSoundKey, sha256Hex } from '@countersign/proofs';
import type { KeyRow } from './key-rows.ts';

export type PublicKey = Pick<
  KeyRow,
  'algorithm' | 'publicKey' | 'fingerprint' | 'passkeyAlgorithm' | 'credentialId'
>;

const passkeyAlgorithms: Record<string, PasskeyAlgorithm> = {
  prime256v1: 'ES256',
  ed25519: 'Ed25519',
  rsa: 'RS256',
};
const wanted = { Ed25519: 'an Ed25519', 'ML-DSA-65': 'an ML-DSA-65', passkey: 'a P-256, Ed25519 or RSA' };
const mostRsaBits = 8192;

/** Only one spelling of a key is taken, so that a second cannot give it a second owner. */
export async function readPublicKey(
  algorithm: KeyAlgorithm,
  spki: Buffer,
  { field = 'publicKey', credentialId }: { field?: string; credentialId?: string | undefined },
): Promise<PublicKey | Refusal<'validation'>> {
  const key = parse(spki);
  const type = key?.asymmetricKeyDetails?.namedCurve ?? key?.asymmetricKeyType ?? '';
  const passkeyAlgorithm = algorithm === 'passkey' ? (passkeyAlgorithms[type] ?? null) : null;
  if (!key || (!passkeyAlgorithm && type !== algorithm.toLowerCase())) {
    return invalid(field, `must be ${wanted[algorithm]} public key in SPKI form`);
  }
  if (!spki.equals(spkiOf(createPublicKey({ key: key.export({ format: 'jwk' }), format: 'jwk' })))) {
    return invalid(field, 'must be SPKI in plain DER, with an uncompressed point and nothing after it');
  }
  if ((key.asymmetricKeyDetails?.modulusLength ?? 0) > mostRsaBits) {
    return invalid(field, `must have at most ${mostRsaBits} bits`);
  }
  if (!(await isSoundKey(algorithm, Uint8Array.from(spki)))) {
    const rule =
      type === 'rsa'
        ? 'RSA needs 2,048 bits or more, and the exponent 65537'
        : 'anyone or nobody could sign for it';
    return invalid(field, `is a weak key: ${rule}`);
  }
  return {
    algorithm,
    publicKey: spki,
    fingerprint: sha256Hex(spki),
    passkeyAlgorithm,
    credentialId: credentialId ?? null,
  };
}

export function spkiOf(key: KeyObject): Buffer {
  return key.export({ type: 'spki', format: 'der' });
}

function parse(spki: Buffer): KeyObject | undefined {
  try {
    return createPublicKey({ key: spki, type: 'spki', format: 'der' });
  } catch {
    return undefined;
  }
}
