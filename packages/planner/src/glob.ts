import { foldCase, governancePrefix } from '@countersign/contracts';

/** Tests text that has been through `foldForGlob`. */
export type Glob = (folded: string) => boolean;

/** A sigma folds by its place in a word, which a wildcard hides. */
export function foldForGlob(text: string): string {
  return foldCase(text).replaceAll('ς', 'σ');
}

/**
 * `*` stands for any run of characters and `?` for one. The runs between stars are found from left to
 * right and never given back, so the time is linear in the text.
 */
export function compileGlob(pattern: string): Glob {
  const runs = pattern.split('*');
  const searches = runs.map((run, index) => {
    const source = run.split('?').map(literal).join('.') + (index === runs.length - 1 ? '$' : '');
    return new RegExp(source, index === 0 ? 'suy' : 'sug');
  });
  return (folded) => {
    let offset = 0;
    for (const search of searches) {
      search.lastIndex = offset;
      if (!search.test(folded)) return false;
      offset = search.lastIndex;
    }
    return true;
  };
}

function literal(text: string): string {
  return foldForGlob(text).replaceAll(/[$()*+./?[\\\]^{|}]/g, String.raw`\$&`);
}

/** Whether a glob matches the whole of a text, whatever their letter case. */
export function matchesGlob(pattern: string, text: string): boolean {
  return compileGlob(pattern)(foldForGlob(text));
}

export function countWildcards(pattern: string): number {
  return pattern.split(/[*?]/).length - 1;
}

/** Whether an action, or a pattern for actions, is about Countersign's own administration. */
export function isGovernance(action: string): boolean {
  return foldForGlob(action).startsWith(governancePrefix);
}
