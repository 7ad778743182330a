import { fromBase64, toBase64 } from '../bytes.ts';
import { hashBytes } from '../merkle/hashing.ts';
import type { TreeHead } from '../merkle/verify.ts';
import { insist } from '../verification-error.ts';
import { type NoteSigner, openNote, signNote } from './signed-note.ts';
import type { VerifierKey } from './verifier-key.ts';

/** A log's signed word for its size and root, as C2SP's tlog-checkpoint lays it out. */
export interface Checkpoint extends TreeHead {
  /** Names the log. */
  origin: string;
}

export function signCheckpoint({ origin, size, root }: Checkpoint, signer: NoteSigner): string {
  return signNote(`${origin}\n${size}\n${toBase64(root)}\n`, signer);
}

/** Reads a checkpoint that `key` signed. The caller checks that `origin` is the log that it expects. */
export async function openCheckpoint(note: string, key: VerifierKey): Promise<Checkpoint> {
  const lines = (await openNote(note, key)).slice(0, -1).split('\n');
  const [origin = '', digits = '', encodedRoot = ''] = lines;
  const size = Number(digits);
  const root = fromBase64(encodedRoot);
  insist(!lines.includes(''), 'The checkpoint has an empty line.');
  insist(
    /^(0|[1-9]\d*)$/.test(digits) && Number.isSafeInteger(size),
    "The checkpoint's second line is not a size.",
  );
  insist(root?.length === hashBytes, "The checkpoint's third line is not a SHA-256 in base64.");
  return { origin, size, root };
}
