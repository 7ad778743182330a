import { invalid, type Refusal } from '@countersign/contracts';
import { ed25519 } from '@noble/curves/ed25519.js';

/** What precedes the 32 bytes of an Ed25519 key in SPKI. */
const spkiPrefix = [0x30, 0x2a, 0x30, 0x05, 0x06, 0x03, 0x2b, 0x65, 0x70, 0x03, 0x21, 0x00];
const keyBytes = 32;

/** Only one encoding of a key is taken, so that a second spelling cannot give it a second owner. */
export function refuseUnfitKey(spki: Uint8Array): Refusal<'validation'> | undefined {
  const isSpki =
    spki.length === spkiPrefix.length + keyBytes && spkiPrefix.every((byte, at) => spki[at] === byte);
  if (!isSpki) return invalid('publicKey', 'must be an Ed25519 public key in SPKI form');
  try {
    const point = ed25519.Point.fromBytes(spki.subarray(spkiPrefix.length));
    return point.isSmallOrder()
      ? invalid('publicKey', 'is a weak key, under which anyone could sign')
      : undefined;
  } catch {
    return invalid('publicKey', 'is not a point on the Ed25519 curve');
  }
}
