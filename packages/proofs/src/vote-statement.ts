import { type Bytes, utf8 } from './bytes.ts';
import { sha256Hex } from './digest.ts';
import { canonicalJson } from './json/canonical-json.ts';

/** What a voter puts their name to. */
export interface VoteStatement {
  tenant: string;
  request: string;
  digest: string;
  /** Stage ids, in the order that the voter gave them. */
  stages: readonly string[];
  voter: string;
  onBehalfOf: string | null;
  decision: 'approve' | 'reject' | 'abstain';
  reasonDigest: string | null;
  signedAt: string;
}

/** The bytes that a vote signs. */
export function voteStatement(fields: VoteStatement): Bytes {
  // Picked by name, so that passing a wider object signs nothing more.
  const { tenant, request, digest, stages, voter, onBehalfOf, decision, reasonDigest, signedAt } = fields;
  const statement = { tenant, request, digest, stages, voter, onBehalfOf, decision, reasonDigest, signedAt };
  return utf8(canonicalJson({ type: 'countersign.vote.v1', ...statement }));
}

/** Stands for a reason in a statement. The salt keeps a short reason from being guessed once it is erased. */
export function reasonDigest(salt: string, reason: string): string {
  return sha256Hex(salt + reason);
}
