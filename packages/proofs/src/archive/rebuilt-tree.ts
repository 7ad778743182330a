import type { GapLine } from '@countersign/contracts';
import { sameBytes, toBase64, utf8 } from '../bytes.ts';
import { canonicalJson } from '../json/canonical-json.ts';
import { readBase64 } from '../json/document.ts';
import { Frontier } from '../merkle/frontier.ts';
import { hashBytes, hashLeaf } from '../merkle/hashing.ts';
import type { TreeHead } from '../merkle/verify.ts';
import { insist, VerificationError } from '../verification-error.ts';
import { coverOf } from './spans.ts';

/** Recomputes a tree from the lines of a file. It keeps one hash a level, however long the file is. */
export class RebuiltTree {
  private edge = new Frontier();
  private readonly signed: TreeHead;
  private readonly noun: 'Leaf' | 'Record';

  constructor(signed: TreeHead, noun: 'Leaf' | 'Record') {
    this.signed = signed;
    this.noun = noun;
  }

  add(index: number, value: unknown, stated: readonly string[]): void {
    this.expectNext(index, index + 1);
    const computed = this.edge.append(hashLeaf(utf8(canonicalJson(value)))).map(toBase64);
    const level = computed.findIndex((hash, position) => hash !== stated[position]);
    insist(level !== 0, `${this.noun} ${index} was altered: it does not match its hash.`);
    insist(
      level === -1 && stated.length === computed.length,
      `${this.noun} ${index + 1 - 2 ** Math.max(level, 0)}, or one up to ${index}, was altered along with its hash.`,
    );
  }

  skip({ gap, hashes }: GapLine): void {
    this.expectNext(gap.start, gap.end);
    const what = `The gap from leaf ${gap.start}`;
    const cover = coverOf(gap);
    insist(gap.start < gap.end && hashes.length === cover.length, `${what} has the wrong number of hashes.`);
    for (const [position, { start, end }] of cover.entries()) {
      const hash = readBase64(hashes[position] ?? '', `${what} has a hash that`);
      insist(hash.length === hashBytes, `${what} has a hash that is not a SHA-256.`);
      // Counted in subtrees of this width, the tree has the same peaks, and the subtree is one more leaf.
      const coarse = new Frontier(start / (end - start), this.edge.peaks);
      coarse.append(hash);
      this.edge = new Frontier(end, coarse.peaks);
    }
  }

  finish(): void {
    const { size, root } = this.signed;
    insist(
      this.edge.size === size,
      `${this.noun} ${this.edge.size} is missing: the file ends there, and ${size} were signed.`,
    );
    insist(
      sameBytes(this.edge.root(), root),
      `The hashes lead to the root ${toBase64(this.edge.root())}, but ${toBase64(root)} was signed. ` +
        'Something was altered along with every hash above it.',
    );
  }

  private expectNext(start: number, end: number): void {
    const { size } = this.edge;
    if (start > size) throw new VerificationError(`${this.noun} ${size} is missing or out of order.`);
    insist(start === size, `${this.noun} ${start} comes twice.`);
    insist(end <= this.signed.size, `${this.noun} ${this.signed.size} is past the end of what was signed.`);
  }
}
