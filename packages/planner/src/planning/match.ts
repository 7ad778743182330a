import type { Policy, RiskRule } from '../definitions/definition.ts';
import type { Evaluation } from './evaluation.ts';

/** The folded names of the resources that it covers, or why it does not match. */
export type MatchResult = { covers: readonly string[] } | { miss: string };

/** A glob reads text far faster than CEL takes a step. */
const charactersPerStep = 64;

export function missOn(key: 'action' | 'requester' | 'resource', { body }: Policy | RiskRule): string {
  const patterns = [body.match?.[key] ?? '*'].flat().join(', ');
  return `${key === 'resource' ? 'No resource matches' : `The ${key} does not match`} ${patterns}.`;
}

/** Tries the rest of a `match` whose action holds. `when` comes last, since it may rely on the others. */
export function match(definition: Policy | RiskRule, evaluation: Evaluation): MatchResult {
  const { matcher, body } = definition;
  const { requester, resources } = evaluation.folded;
  if (matcher.requester && !matcher.requester(requester)) return { miss: missOn('requester', definition) };

  let covers = resources;
  if (matcher.resource) {
    const characters = resources.reduce((sum, name) => sum + name.length, 0);
    const globs = [body.match?.resource].flat().length;
    evaluation.spend(definition, 'match.resource', (characters * globs) / charactersPerStep);
    covers = resources.filter(matcher.resource);
    if (covers.length === 0) return { miss: missOn('resource', definition) };
  }

  const when = body.match?.when;
  if (when && !evaluation.holds(definition, 'match.when', when))
    return { miss: `match.when is false: ${when}` };
  return { covers };
}
