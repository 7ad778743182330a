import type { KeyAlgorithm } from '@countersign/contracts';
import type { Bytes } from './bytes.ts';

/** Whether `signature` is that of `publicKey` (SPKI) over `message`. A key that cannot be read signs nothing. */
export async function verifySignature(
  algorithm: KeyAlgorithm,
  publicKey: Bytes,
  message: Bytes,
  signature: Bytes,
): Promise<boolean> {
  try {
    const key = await crypto.subtle.importKey('spki', publicKey, algorithm, false, ['verify']);
    return await crypto.subtle.verify(algorithm, key, signature, message);
  } catch (error) {
    if (error instanceof DOMException && error.name === 'DataError') return false;
    throw error;
  }
}
