import { z } from 'zod';
import { limits } from '../core/limits.ts';
import { defineOperations } from '../core/operation.ts';
import { Base64, Nothing } from '../core/values.ts';

const Position = z.int().min(0);

export const Leaf = z
  .object({ index: Position, data: Base64.describe('The hashed bytes: one event, as UTF-8 JSON.') })
  .meta({ id: 'Leaf' });
export type Leaf = z.output<typeof Leaf>;

export const MerkleProof = z.array(Base64).describe('RFC 6962 node hashes, from the leaves up.');

export const auditLog = defineOperations('audit', {
  getCheckpoint: {
    summary: "The log's present size and root, as a C2SP signed note.",
    access: 'principal',
    http: { method: 'GET', path: '/audit/checkpoint', produces: 'text/plain' },
    input: Nothing,
    output: z.string(),
  },
  listLeaves: {
    summary: 'The leaves that the log holds in a range.',
    access: 'auditor',
    http: { method: 'GET', path: '/audit/leaves' },
    input: z.strictObject({
      start: Position.default(0),
      end: Position.optional().describe(
        `Excluded. At most, and by default, ${limits.leavesPerPage} after start.`,
      ),
    }),
    output: z.object({ items: z.array(Leaf) }),
  },
  proveInclusion: {
    summary: 'Prove that a leaf is in the tree of a given size.',
    access: 'auditor',
    http: { method: 'GET', path: '/audit/proofs/inclusion' },
    input: z.strictObject({
      index: Position,
      size: z.int().min(1).optional().describe('The present size by default.'),
    }),
    output: z.object({ index: Position, size: Position, proof: MerkleProof }),
  },
  proveConsistency: {
    summary: 'Prove that the tree of one size grew from that of another by appends alone.',
    access: 'principal',
    http: { method: 'GET', path: '/audit/proofs/consistency' },
    input: z.strictObject({
      from: z.int().min(1).describe('Not 0: every tree extends the empty one, so that would prove nothing.'),
      to: z.int().min(1).optional().describe('The present size by default.'),
    }),
    output: z.object({ from: Position, to: Position, proof: MerkleProof }),
  },
});
