import { createHash, verify } from 'node:crypto';
import { openCheckpoint, parseVerifierKey, toBase64, type VerifierKey } from '@countersign/proofs';
import { expect, test } from 'vitest';
import { describeVectors } from './vectors.ts';

const ecdsaType = 0x02;

/** Countersign's logs sign with Ed25519 alone. One public log uses ECDSA, so its key is read here. */
function readKey(text: string): VerifierKey {
  const [name = '', , ...encoded] = text.trim().split('+');
  const typed = Buffer.from(encoded.join('+'), 'base64');
  if (typed[0] !== ecdsaType) return parseVerifierKey(text);
  const key = typed.subarray(1);
  return {
    name,
    id: createHash('sha256').update(key).digest('hex').slice(0, 8),
    verify: async (message, signature) =>
      verify('sha256', message, { key, format: 'der', type: 'spki' }, signature),
  };
}

describeVectors('checkpoints', (vectors) => {
  const logs = vectors
    .list('.')
    .filter((file) => file.endsWith('.checkpoint'))
    .map((file) => ({ file, note: vectors.read(file), key: vectors.read(file.replace(/\w+$/, 'vkey')) }));

  test.each(logs)('$file opens under its key', async ({ note, key }) => {
    const { origin, size, root } = await openCheckpoint(note, readKey(key));
    expect([origin, String(size), toBase64(root)]).toEqual(note.split('\n').slice(0, 3));
  });

  test.each(logs)('$file is refused once its size is changed', async ({ note, key }) => {
    await expect(openCheckpoint(note.replace('\n', '\n1'), readKey(key))).rejects.toThrow(/does not verify/);
  });
});
