import { hashChildren, rootOf } from './hashing.ts';

/** The right edge of a tree: all that it takes to append to it and to know its root. */
export class Frontier {
  private leaves: number;
  private readonly edge: Uint8Array[];

  /** `peaks` are the hashes of `subtreesOf({ start: 0, end: size })`. */
  constructor(size = 0, peaks: readonly Uint8Array[] = []) {
    this.leaves = size;
    this.edge = [...peaks];
  }

  get size(): number {
    return this.leaves;
  }

  get peaks(): readonly Uint8Array[] {
    return this.edge;
  }

  root(): Uint8Array {
    return rootOf(this.edge);
  }

  /** Adds a leaf, and gives the hash of each subtree that it completes, by level. Level 0 is the leaf's own. */
  append(leafHash: Uint8Array): Uint8Array[] {
    const completed = [leafHash];
    let hash = leafHash;
    // Like a carry in binary counting: each trailing 1 of the size is a peak as tall as the one being built.
    for (let carry = this.leaves; carry % 2 === 1; carry = (carry - 1) / 2) {
      const peak = this.edge.pop();
      if (!peak) throw new RangeError(`The frontier of a tree of ${this.leaves} leaves lacks a peak`);
      hash = hashChildren(peak, hash);
      completed.push(hash);
    }
    this.edge.push(hash);
    this.leaves += 1;
    return completed;
  }
}
