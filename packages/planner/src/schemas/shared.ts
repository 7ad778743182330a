import { z } from 'zod';
import { Cel, heading, Match, Tiers } from './parts.ts';

const mostRules = 100;

const RuleName = z
  .string()
  .regex(
    /^[A-Za-z][A-Za-z0-9_]{0,99}$/,
    'must be a name of letters, digits and "_" that starts with a letter',
  );

export const RuleSetDocument = z.strictObject({
  ...heading,
  rules: z.record(RuleName, Cel).refine((rules) => {
    const count = Object.keys(rules).length;
    return count > 0 && count <= mostRules;
  }, `must have from 1 to ${mostRules} rules`),
});
export type RuleSetDocument = z.output<typeof RuleSetDocument>;

export const ChainDocument = z.strictObject({ ...heading, tiers: Tiers });
export type ChainDocument = z.output<typeof ChainDocument>;

export const riskParts = ['criticality', 'magnitude', 'blastRadius'] as const;
export type RiskPart = (typeof riskParts)[number];

const Rating = z
  .union([z.number().min(0).max(100), z.string().min(1)], { error: 'must be from 0 to 100, or CEL' })
  .optional();

export const RiskRuleDocument = z
  .strictObject({
    ...heading,
    match: Match.optional(),
    criticality: Rating,
    magnitude: Rating,
    blastRadius: Rating,
  })
  .refine(
    (rule) => riskParts.some((part) => part in rule),
    'must rate criticality, magnitude or blastRadius',
  );
export type RiskRuleDocument = z.output<typeof RiskRuleDocument>;
