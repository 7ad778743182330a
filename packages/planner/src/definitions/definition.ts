import type { DefinitionKind, JsonObject, VersionRef } from '@countersign/contracts';
import type { Expression } from '../cel/expression.ts';
import type { Path } from '../documents/fault.ts';
import type { PolicyDocument } from '../schemas/policy.ts';
import type { ChainDocument, RiskRuleDocument, RuleSetDocument } from '../schemas/shared.ts';
import type { Matcher } from './matcher.ts';

/** A place where a document leans on a chain, or on one rule of a rule set. */
export interface Reference {
  path: Path;
  kind: 'chain' | 'rule-set';
  name: string;
  rule?: string;
}

interface Compiled<Kind extends DefinitionKind, Body> {
  kind: Kind;
  ref: VersionRef;
  /** As it was written. The checksum is of this. */
  document: JsonObject;
  /** With its defaults filled in. */
  body: Body;
  /** By their text. */
  expressions: ReadonlyMap<string, Expression>;
  references: readonly Reference[];
}

export type Policy = Compiled<'policy', PolicyDocument> & { matcher: Matcher };
export type RiskRule = Compiled<'risk-rule', RiskRuleDocument> & { matcher: Matcher };
export type RuleSet = Compiled<'rule-set', RuleSetDocument>;
export type Chain = Compiled<'chain', ChainDocument>;

/** One version of a document, compiled once and then shared by every plan. */
export type Definition = Policy | RiskRule | RuleSet | Chain;

export type DefinitionOf<Kind extends DefinitionKind> = Extract<Definition, { kind: Kind }>;

const nouns = { policy: 'policy', 'rule-set': 'rule set', chain: 'chain', 'risk-rule': 'risk rule' };

/** Such as `rule set hours`. */
export function titleOf(kind: DefinitionKind, name: string): string {
  return `${nouns[kind]} ${name}`;
}
