import { generateKeyPairSync, sign } from 'node:crypto';
import { expect, test } from 'vitest';
import { toBase64 } from '../bytes.ts';
import { hashLeaf } from '../merkle/hashing.ts';
import { openCheckpoint, signCheckpoint } from './checkpoint.ts';
import { signNote } from './signed-note.ts';
import { formatVerifierKey, parseVerifierKey } from './verifier-key.ts';

function newKey(name: string) {
  const { publicKey, privateKey } = generateKeyPairSync('ed25519');
  const text = formatVerifierKey(name, publicKey.export({ format: 'der', type: 'spki' }).subarray(-32));
  return { ...parseVerifierKey(text), text, sign: (message: Uint8Array) => sign(null, message, privateKey) };
}

const key = newKey('example.com/log');
const checkpoint = { origin: 'example.com/log', size: 12, root: hashLeaf(Uint8Array.of(1)) };
const note = signCheckpoint(checkpoint, key);
const root = toBase64(checkpoint.root);
const signatureLine = (signed: string) => signed.slice(signed.lastIndexOf('—'));

test('a checkpoint opens under the key that signed it', async () => {
  expect(await openCheckpoint(note, key)).toEqual(checkpoint);
});

test("witnesses' signatures and extension lines are passed over", async () => {
  const extended = signNote(`example.com/log\n12\n${root}\nextension\n`, key);
  const witnesses = Array.from({ length: 16 }, (_, index) => signCheckpoint(checkpoint, newKey(`w${index}`)));
  expect(await openCheckpoint(extended + witnesses.map(signatureLine).join(''), key)).toEqual(checkpoint);
});

test.each([
  ['another key of the same name', signCheckpoint(checkpoint, newKey(key.name)), /not signed by the trusted/],
  ['a changed size', note.replace('\n12\n', '\n13\n'), /does not verify/],
  ['a bad signature beside a good one', note + signatureLine(signNote('other\n', key)), /does not verify/],
  ['no signature', `example.com/log\n12\n${root}\n\n`, /malformed signature line/],
  ['no final newline', note.trimEnd(), /not a signed note/],
  ['Windows line ends', note.replaceAll('\n', '\r\n'), /not a signed note/],
  ['too many signatures', note + signatureLine(note).repeat(100), /more than 100/],
  ['a leading zero', signNote(`example.com/log\n012\n${root}\n`, key), /not a size/],
  ['a size past 2^53', signNote(`example.com/log\n9007199254740993\n${root}\n`, key), /not a size/],
  ['a short root', signNote('example.com/log\n12\nAAAA\n', key), /not a SHA-256/],
  ['no origin', signNote(`\n12\n${root}\n`, key), /empty line/],
])('a checkpoint with %s is refused', async (_, bad, message) => {
  await expect(openCheckpoint(bad, key)).rejects.toThrow(message);
});

test.each([
  ['that was renamed', key.text.replace('example', 'sample'), /The id of the log key/],
  ['of another type', `log+00000000+${toBase64(new Uint8Array(33).fill(2))}`, /not Ed25519/],
  ['without its parts', 'log', /not a verifier key/],
])('a verifier key %s is refused', (_, bad, message) => {
  expect(() => parseVerifierKey(bad)).toThrow(message);
});
