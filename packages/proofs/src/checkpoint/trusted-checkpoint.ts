import type { TrustFile } from '@countersign/contracts';
import { insist } from '../verification-error.ts';
import { type Checkpoint, openCheckpoint } from './checkpoint.ts';
import { claimsKey } from './signed-note.ts';
import { parseVerifierKey } from './verifier-key.ts';

/** Reads a checkpoint of the trusted log, signed by its key or by one that it had at that size. */
export async function openTrustedCheckpoint(
  note: string,
  trust: Pick<TrustFile, 'logKey' | 'retiredLogKeys'>,
): Promise<Checkpoint> {
  const current = { key: parseVerifierKey(trust.logKey), size: Infinity };
  const retired = trust.retiredLogKeys.map(({ key, size }) => ({ key: parseVerifierKey(key), size }));
  const signer = [current, ...retired].find(({ key }) => claimsKey(note, key)) ?? current;

  const checkpoint = await openCheckpoint(note, signer.key);
  const { origin, size } = checkpoint;
  insist(origin === current.key.name, `The checkpoint is of ${origin}, and not of ${current.key.name}.`);
  insist(
    size <= signer.size,
    `The checkpoint has ${size} leaves, but the key that signed it was retired at ${signer.size}.`,
  );
  return checkpoint;
}
