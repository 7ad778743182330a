import { type Checkpoint, openTrustedCheckpoint, readDocument } from '@countersign/proofs';
import { readTrust } from '@countersign/verifier';
import { connect } from '../connect.ts';
import { readFile } from '../read-file.ts';

export const unpinnedNote =
  "The log's keys came from the server itself. Give --trust to check against your own copy.";

/** The way to open checkpoints with the keys of a trust file or, with none, with those that the server names. */
export async function checkpointOpener(
  trustPath: string | undefined,
): Promise<(note: string) => Promise<Checkpoint>> {
  const { file } = readTrust(
    trustPath === undefined
      ? await connect().getTrustFile()
      : readDocument(await readFile(trustPath), 'The trust file'),
    'The trust file',
  );
  return (note) => openTrustedCheckpoint(note, file);
}
