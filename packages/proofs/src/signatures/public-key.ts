import type { KeyAlgorithm } from '@countersign/contracts';
import { ed25519 } from '@noble/curves/ed25519.js';
import { p256 } from '@noble/curves/nist.js';
import { hexToBytes } from '@noble/hashes/utils.js';
import { type Bytes, sameBytes } from '../bytes.ts';

/** Each of these has one SPKI spelling: a fixed header, then the key. So one key has one fingerprint. */
const layouts = {
  Ed25519: { header: hexToBytes('302a300506032b6570032100'), keyBytes: 32 },
  ES256: { header: hexToBytes('3059301306072a8648ce3d020106082a8648ce3d030107034200'), keyBytes: 65 },
  'ML-DSA-65': { header: hexToBytes('308207b2300b0609608648016503040312038207a100'), keyBytes: 1952 },
};

type FixedScheme = keyof typeof layouts;

export const rs256 = { name: 'RSASSA-PKCS1-v1_5', hash: 'SHA-256' };
const fewestRsaBits = 2048;
const rsaExponent = Uint8Array.of(1, 0, 1);
/** An ML-DSA-65 key is a seed and then t1: six polynomials, each of 256 coefficients of 10 bits. */
const mlDsa = { seedBytes: 32, polynomials: 6, coefficients: 256, bits: 10 };

export function toSpki(scheme: FixedScheme, key: Uint8Array): Bytes {
  return Uint8Array.from([...layouts[scheme].header, ...key]);
}

/** The bare key inside `spki`, if it is one of this scheme. */
export function fromSpki(scheme: FixedScheme, spki: Uint8Array): Bytes | undefined {
  const { header, keyBytes } = layouts[scheme];
  const fits = spki.length === header.length + keyBytes && sameBytes(spki.subarray(0, header.length), header);
  return fits ? Uint8Array.from(spki.subarray(header.length)) : undefined;
}

/**
 * Whether `spki` is a key of this algorithm with no known weakness. Anyone can sign for an Ed25519 point of
 * small order, an RSA exponent of 1 or an ML-DSA t1 of zeros, and no standard has a verifier refuse them all.
 */
export async function isSoundKey(algorithm: KeyAlgorithm, spki: Bytes): Promise<boolean> {
  if (algorithm === 'ML-DSA-65') return isSoundMlDsaKey(spki);
  const edwards = fromSpki('Ed25519', spki);
  if (edwards) {
    return ed25519.utils.isValidPublicKey(edwards, false) && !ed25519.Point.fromBytes(edwards).isSmallOrder();
  }
  if (algorithm !== 'passkey') return false;
  const point = fromSpki('ES256', spki);
  return point ? p256.utils.isValidPublicKey(point, false) : isSoundRsaKey(spki);
}

/**
 * A t1 that is constant or close to zero needs no secret, so half of each polynomial's coefficients must
 * differ. A generated key has about 226 values in each, and fails with a chance below 2^-128.
 */
function isSoundMlDsaKey(spki: Bytes): boolean {
  const t1 = fromSpki('ML-DSA-65', spki)?.subarray(mlDsa.seedBytes);
  if (!t1) return false;
  const { polynomials, coefficients, bits } = mlDsa;
  const view = new DataView(t1.buffer, t1.byteOffset, t1.length);
  const valueAt = (bit: number): number => (view.getUint16(bit >> 3, true) >> (bit % 8)) % 2 ** bits;
  return Array.from({ length: polynomials }, (_, polynomial) =>
    Array.from({ length: coefficients }, (__, index) => valueAt((polynomial * coefficients + index) * bits)),
  ).every((values) => new Set(values).size >= coefficients / 2);
}

async function isSoundRsaKey(spki: Bytes): Promise<boolean> {
  const key = await importKey(spki, rs256);
  if (!key || !('modulusLength' in key.algorithm && 'publicExponent' in key.algorithm)) return false;
  const { modulusLength, publicExponent } = key.algorithm;
  return (
    Number(modulusLength) >= fewestRsaBits &&
    publicExponent instanceof Uint8Array &&
    sameBytes(publicExponent, rsaExponent)
  );
}

/** The platform's own `CryptoKey`, under a name that needs neither Node's types nor the DOM's. */
export type WebCryptoKey = Parameters<typeof crypto.subtle.sign>[1];

export async function importKey(spki: Bytes, scheme: { name: string }): Promise<WebCryptoKey | undefined> {
  try {
    return await crypto.subtle.importKey('spki', spki, scheme, false, ['verify']);
  } catch (error) {
    if (error instanceof DOMException && error.name === 'DataError') return undefined;
    throw error;
  }
}
