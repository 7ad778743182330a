import { sameBytes, toBase64 } from '../bytes.ts';
import { insist, VerificationError } from '../verification-error.ts';
import { hashBytes, hashChildren } from './hashing.ts';
import { consistencyPath, inclusionPath, type Span } from './shape.ts';

export interface TreeHead {
  size: number;
  root: Uint8Array;
}

/** Throws unless `proof` puts this leaf at `index` of the tree. */
export function verifyInclusion(
  tree: TreeHead,
  leaf: { index: number; hash: Uint8Array },
  proof: readonly Uint8Array[],
): void {
  const { index } = leaf;
  insist(
    isCount(index) && isCount(tree.size) && index < tree.size,
    `A tree of ${tree.size} leaves has no leaf ${index}.`,
  );
  insist(leaf.hash.length === hashBytes, `The hash of leaf ${index} is not a SHA-256.`);

  let hash = leaf.hash;
  for (const [span, sibling] of pair(inclusionPath(index, tree.size), proof)) {
    hash = span.start > index ? hashChildren(hash, sibling) : hashChildren(sibling, hash);
  }
  insistOnRoot(tree, hash, `The proof of leaf ${index}`);
}

/** Throws unless `proof` shows that `newer` is `older` with leaves appended. */
export function verifyConsistency(older: TreeHead, newer: TreeHead, proof: readonly Uint8Array[]): void {
  insist(
    isCount(older.size) && isCount(newer.size) && older.size <= newer.size,
    `A tree of ${newer.size} leaves cannot have grown from one of ${older.size}.`,
  );
  // Every tree extends the empty one, so such a proof would hold for any root at all.
  insist(older.size > 0, 'There is no consistency proof from the empty tree.');

  let oldHash = older.root;
  let newHash = older.root;
  for (const [span, hash] of pair(consistencyPath(older.size, newer.size), proof)) {
    if (span.start >= older.size) newHash = hashChildren(newHash, hash);
    else if (span.end === older.size) oldHash = newHash = hash;
    else [oldHash, newHash] = [hashChildren(hash, oldHash), hashChildren(hash, newHash)];
  }
  insistOnRoot(older, oldHash, 'The consistency proof');
  insistOnRoot(newer, newHash, 'The consistency proof');
}

function isCount(value: number): boolean {
  return Number.isSafeInteger(value) && value >= 0;
}

function pair(path: readonly Span[], proof: readonly Uint8Array[]): [Span, Uint8Array][] {
  insist(proof.length === path.length, `The proof has ${proof.length} hashes, and needs ${path.length}.`);
  return path.map((span, step) => {
    const hash = proof[step];
    insist(hash?.length === hashBytes, `Hash ${step} of the proof is not a SHA-256.`);
    return [span, hash];
  });
}

function insistOnRoot({ size, root }: TreeHead, computed: Uint8Array, what: string): void {
  if (sameBytes(root, computed)) return;
  throw new VerificationError(
    `${what} leads to ${toBase64(computed)}, but the root at size ${size} is ${toBase64(root)}.`,
  );
}
