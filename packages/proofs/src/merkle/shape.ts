// Which hashes a proof is made of, worked out from sizes alone. Sizes pass 2^32, so no bit operators are used.

/** The leaves from `start` up to, and without, `end`. */
export interface Span {
  start: number;
  end: number;
}

/** The perfect subtree of `2 ** level` leaves whose last leaf is `last`. Once complete, it never changes. */
export interface Subtree {
  last: number;
  level: number;
}

/** The perfect subtrees that make up one node of the tree, largest first. */
export function subtreesOf({ start, end }: Span): Subtree[] {
  const subtrees: Subtree[] = [];
  for (let next = start; next < end;) {
    const level = levelWithin(end - next);
    next += 2 ** level;
    subtrees.push({ last: next - 1, level });
  }
  return subtrees;
}

/** The nodes that prove leaf `index`, from the leaf up. Requires `0 <= index < size`. */
export function inclusionPath(index: number, size: number): Span[] {
  return descend(index, size, (node) => node.end - node.start === 1).siblings;
}

/** The nodes that prove that a tree grew from an older one. Requires `0 < oldSize <= size`. */
export function consistencyPath(oldSize: number, size: number): Span[] {
  const { node, siblings } = descend(oldSize - 1, size, ({ end }) => end === oldSize);
  // A node that starts at 0 is the old tree itself, whose root the verifier already has.
  return node.start === 0 ? siblings : [node, ...siblings];
}

function descend(
  towardsLeaf: number,
  size: number,
  arrived: (node: Span) => boolean,
): { node: Span; siblings: Span[] } {
  const siblings: Span[] = [];
  let node: Span = { start: 0, end: size };
  while (!arrived(node)) {
    const middle = node.start + 2 ** levelWithin(node.end - node.start - 1);
    const left = { start: node.start, end: middle };
    const right = { start: middle, end: node.end };
    siblings.unshift(towardsLeaf < middle ? right : left);
    node = towardsLeaf < middle ? left : right;
  }
  return { node, siblings };
}

/** The level of the largest perfect subtree that has at most this many leaves. */
function levelWithin(leaves: number): number {
  return leaves.toString(2).length - 1;
}
