import { sha256 } from '@noble/hashes/sha2.js';

export const hashBytes = 32;

// RFC 6962 gives leaves and nodes different prefixes, so that neither can pass for the other.
const leafPrefix = Uint8Array.of(0);
const nodePrefix = Uint8Array.of(1);

export function hashLeaf(data: Uint8Array): Uint8Array {
  return sha256.create().update(leafPrefix).update(data).digest();
}

export function hashChildren(left: Uint8Array, right: Uint8Array): Uint8Array {
  return sha256.create().update(nodePrefix).update(left).update(right).digest();
}

/** The root over perfect subtrees that lie side by side, largest first. With none, that of the empty tree. */
export function rootOf(subtrees: readonly Uint8Array[]): Uint8Array {
  if (subtrees.length === 0) return sha256(new Uint8Array());
  return subtrees.reduceRight((right, left) => hashChildren(left, right));
}
