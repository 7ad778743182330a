import { bytesToHex, concatBytes, hexToBytes } from '@noble/hashes/utils.js';
import { type Bytes, fromBase64, toBase64, utf8 } from '../bytes.ts';
import { insist } from '../verification-error.ts';
import { keyIdBytes, type VerifierKey } from './verifier-key.ts';

export interface NoteSigner extends Pick<VerifierKey, 'name' | 'id'> {
  sign(message: Bytes): Uint8Array;
}

const mostSignatures = 100;

/** Makes a C2SP signed note of `text`, which ends in a newline. */
export function signNote(text: string, signer: NoteSigner): string {
  const signature = concatBytes(hexToBytes(signer.id), signer.sign(utf8(text)));
  return `${text}\n— ${signer.name} ${toBase64(signature)}\n`;
}

/** Whether a note has a signature line in the name of `key`. Only `openNote` says whether it is good. */
export function claimsKey(note: string, key: VerifierKey): boolean {
  return splitNote(note, key).signatures.length > 0;
}

/** The text of a note that `key` signed. The signatures of other keys, such as witnesses', are passed over. */
export async function openNote(note: string, key: VerifierKey): Promise<string> {
  const { text, signatures } = splitNote(note, key);
  insist(signatures.length > 0, `The checkpoint is not signed by the trusted key, ${key.name}+${key.id}.`);
  for (const signature of signatures) {
    insist(await key.verify(utf8(text), signature), "The checkpoint's signature does not verify.");
  }
  return text;
}

function splitNote(note: string, key: VerifierKey): { text: string; signatures: Bytes[] } {
  const textEnd = note.lastIndexOf('\n\n') + 1;
  insist(
    textEnd > 0 && note.endsWith('\n') && note.isWellFormed() && !/[^\n -\uffff]/.test(note),
    'The checkpoint is not a signed note: lines of text, an empty line, then signatures.',
  );
  const lines = note.slice(textEnd + 1, -1).split('\n');
  insist(lines.length <= mostSignatures, `The checkpoint has more than ${mostSignatures} signatures.`);

  const own = lines.map(parseSignature).filter(({ name, id }) => name === key.name && id === key.id);
  return { text: note.slice(0, textEnd), signatures: own.map(({ signature }) => signature) };
}

function parseSignature(line: string): { name: string; id: string; signature: Bytes } {
  const [, name, encoded = ''] = /^— ([^+\s]+) (\S+)$/.exec(line) ?? [];
  const bytes = fromBase64(encoded);
  insist(name && bytes && bytes.length > keyIdBytes, 'The checkpoint has a malformed signature line.');
  return { name, id: bytesToHex(bytes.subarray(0, keyIdBytes)), signature: bytes.slice(keyIdBytes) };
}
