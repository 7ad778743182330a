import type { Risk } from '@countersign/contracts';
import type { RiskRule } from '../definitions/definition.ts';
import type { RiskPart } from '../schemas/shared.ts';
import type { Evaluation } from './evaluation.ts';
import { match } from './match.ts';

const unrated = 100;

interface Applied {
  rule: RiskRule;
  covers: readonly string[];
}

export function assessRisk(evaluation: Evaluation): Risk {
  const { catalogue, subject, ratings } = evaluation.situation;
  const applied = catalogue.riskRulesFor(evaluation.folded.action).flatMap((rule): Applied[] => {
    const result = match(rule, evaluation);
    return 'covers' in result ? [{ rule, covers: result.covers }] : [];
  });
  for (const { rule } of applied) evaluation.use(rule);

  const rate = (part: RiskPart): number =>
    toScale(Math.max(ratings?.[part] ?? rateByRules(part, applied, evaluation), subject.risk?.[part] ?? 0));
  const [criticality, magnitude, blastRadius] = [rate('criticality'), rate('magnitude'), rate('blastRadius')];
  return scoreRisk({ criticality, magnitude, blastRadius }, evaluation.situation.failureRate);
}

export function scoreRisk(
  { criticality, magnitude, blastRadius }: Pick<Risk, RiskPart>,
  failures: number,
): Risk {
  const failureRate = toScale(failures);
  const score = toScale(0.4 * criticality + 0.3 * magnitude + 0.2 * blastRadius + 0.1 * failureRate);
  return { score, criticality, magnitude, blastRadius, failureRate };
}

/** The highest rating stands. Every resource needs one, or a harmless resource would vouch for the rest. */
function rateByRules(part: RiskPart, applied: readonly Applied[], evaluation: Evaluation): number {
  const rated = new Set<string>();
  const ratings = applied.flatMap(({ rule, covers }) => {
    const rating = rule.body[part];
    if (rating === undefined) return [];
    for (const resource of covers) rated.add(resource);
    return typeof rating === 'number' ? rating : evaluation.number(rule, part, rating);
  });
  const isRated = ratings.length > 0 && evaluation.folded.resources.every((resource) => rated.has(resource));
  return isRated ? Math.max(...ratings) : unrated;
}

/** From 0 to 100, in hundredths, so that a score of 20 is never 19.999999999999996. */
function toScale(value: number): number {
  return Math.round(Math.min(100, Math.max(0, value)) * 100) / 100;
}
