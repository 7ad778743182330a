import type { FileHeader, GapLine } from '@countersign/contracts';
import { coverOf, type Span } from '@countersign/proofs';
import type { Transaction } from '@countersign/runtime';
import { hashLeafText } from '../log/append.ts';
import type { Body } from '../log/bodies.ts';
import { loadProver, readSubtrees } from '../log/tree.ts';

export function line(value: object): string {
  return `${JSON.stringify(value)}\n`;
}

export function headerLine(header: Omit<FileHeader, 'type'>): string {
  return line({ type: 'countersign.export.v1', ...header } satisfies FileHeader);
}

/** Lines that account for every leaf of `span`: one for each of `bodies`, in rising order, and gaps for the rest. */
export async function leafLines(
  tx: Transaction,
  span: Span,
  bodies: readonly Body[],
  describe: (body: Body) => object,
): Promise<string> {
  const starts = [span.start, ...bodies.map(({ index }) => index + 1)];
  const gaps = starts.map((start, position) => ({ start, end: bodies[position]?.index ?? span.end }));
  const [subtrees, prove] = await Promise.all([
    readSubtrees(
      tx,
      bodies.map(({ index }) => index),
    ),
    loadProver(tx, gaps.map(coverOf)),
  ]);

  const gapLine = (gap: Span): string =>
    gap.start < gap.end ? line({ gap, hashes: prove(coverOf(gap)) } satisfies GapLine) : '';
  const leafLine = (body: Body | undefined): string => {
    if (!body) return '';
    const hashes = subtrees.get(body.index) ?? [];
    // A body that was altered goes out in base64, whatever it now is, so that the verifier can name it.
    const members = hashes[0]?.equals(hashLeafText(body.data.toString()))
      ? describe(body)
      : { index: body.index, event: body.data.toString('base64') };
    return line({ ...members, hashes: hashes.map((hash) => hash.toString('base64')) });
  };
  return gaps.map((gap, position) => gapLine(gap) + leafLine(bodies[position])).join('');
}
