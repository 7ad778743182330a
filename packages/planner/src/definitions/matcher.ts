import { compileGlob, countWildcards, foldForGlob, type Glob, isGovernance } from '../glob.ts';
import type { Match } from '../schemas/parts.ts';

/** The globs of a `match`. Each takes folded text, and one that is absent holds for anything. */
export interface Matcher {
  action: Glob;
  requester: Glob | undefined;
  resource: Glob | undefined;
  /** The folded actions that it matches, if they can be listed. */
  exactActions: readonly string[] | undefined;
}

export function compileMatcher({ action = '*', requester, resource }: Match = {}): Matcher {
  const patterns = [action].flat();
  const governing = anyOf(patterns.filter(isGovernance));
  const ordinary = anyOf(patterns);
  const isExact = patterns.every((pattern) => countWildcards(pattern) === 0);
  return {
    // A broad pattern must not put Countersign's own administration under a policy by accident.
    action: (folded) => ordinary(folded) && (!isGovernance(folded) || governing(folded)),
    requester: requester === undefined ? undefined : anyOf([requester].flat()),
    resource: resource === undefined ? undefined : anyOf([resource].flat()),
    exactActions: isExact ? [...new Set(patterns.map(foldForGlob))] : undefined,
  };
}

function anyOf(patterns: readonly string[]): Glob {
  const globs = patterns.map(compileGlob);
  return (folded) => globs.some((glob) => glob(folded));
}
