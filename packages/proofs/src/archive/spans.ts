import type { Span } from '../merkle/shape.ts';

/** The fewest whole subtrees that cover a span of leaves, from left to right. */
export function coverOf({ start, end }: Span): Span[] {
  const cover: Span[] = [];
  for (let next = start; next < end;) {
    let width = 1;
    while (next % (2 * width) === 0 && next + 2 * width <= end) width *= 2;
    cover.push({ start: next, end: (next += width) });
  }
  return cover;
}

/** Joins positions, given in rising order, into runs. */
export function spansOf(positions: readonly number[]): Span[] {
  const spans: Span[] = [];
  for (const position of positions) {
    const last = spans.at(-1);
    if (last?.end === position) last.end += 1;
    else spans.push({ start: position, end: position + 1 });
  }
  return spans;
}

/** The first position of `wanted`, which is in rising order, that none of `spans` holds. */
export function firstOutside(wanted: readonly Span[], spans: readonly Span[]): number | undefined {
  const unused = spans.toSorted((left, right) => right.start - left.start);
  let heldUpTo = 0;
  for (const { start, end } of wanted) {
    heldUpTo = Math.max(heldUpTo, start);
    for (let span = unused.at(-1); span && span.start <= heldUpTo; span = unused.at(-1)) {
      heldUpTo = Math.max(heldUpTo, span.end);
      unused.pop();
    }
    if (heldUpTo < end) return heldUpTo;
  }
  return undefined;
}
