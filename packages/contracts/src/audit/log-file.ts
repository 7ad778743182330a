import { z } from 'zod';
import { Base64, Id, Json, JsonObject } from '../core/values.ts';
import { MerkleProof } from './log.ts';

// The lines of an export or an archive.

const Position = z.int().min(0);

export const FileHeader = z.strictObject({
  type: z.literal('countersign.export.v1'),
  tenant: Id,
  checkpoint: z.string(),
  /** Null for the whole log, and for an archive. */
  filter: JsonObject.nullable(),
  /** The log's entry for this archive, proved against the checkpoint. Null for an export. */
  archive: z.strictObject({ index: Position, event: JsonObject, proof: MerkleProof }).nullable(),
});
export type FileHeader = z.output<typeof FileHeader>;

/** Of each subtree that the line's leaf completes, from its own up. They show where a changed file differs. */
const hashes = z.array(Base64);

/** An export adds the members of a `LogEntry`. */
export const LeafLine = z.object({ index: Position, event: Json, hashes });
export type LeafLine = z.output<typeof LeafLine>;

/** Stands for leaves that are left out, by the fewest whole subtrees that cover them. */
export const GapLine = z.strictObject({ gap: z.strictObject({ start: Position, end: Position }), hashes });
export type GapLine = z.output<typeof GapLine>;

/** An archived request or delivery. An archive's records are the leaves of a tree of their own. */
export const RecordLine = z.strictObject({ index: Position, record: JsonObject, hashes });
export type RecordLine = z.output<typeof RecordLine>;
