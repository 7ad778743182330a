import type { DefinitionKind } from '@countersign/contracts';
import type { Dialect } from '../cel/dialects.ts';
import type { ResultKind } from '../cel/expression.ts';
import { type Site, sitesAt, textsAt } from '../documents/sites.ts';
import { riskParts } from '../schemas/shared.ts';

export interface ExpressionSite extends Site<string> {
  dialect: Dialect;
  result: ResultKind;
}

/** Every selector in a policy or a chain. */
export function selectorsIn(root: Site): Site[] {
  const tiers = ['stages.*', 'stages.*.escalate.*', 'tiers.*'].flatMap((pattern) => sitesAt([root], pattern));
  return [
    ...sitesAt(tiers, 'approvers'),
    ...sitesAt(tiers, 'seats.*.approvers'),
    ...sitesAt([root], 'execute.by'),
  ];
}

/** Every piece of CEL in a document, with what it may read and must give. */
export function expressionsIn(kind: DefinitionKind, root: Site): ExpressionSite[] {
  const find = (
    sites: Site[],
    patterns: readonly string[],
    dialect: Dialect,
    result: ResultKind,
  ): ExpressionSite[] =>
    patterns.flatMap((pattern) => textsAt(sites, pattern)).map((site) => ({ ...site, dialect, result }));

  switch (kind) {
    case 'policy':
      return [
        ...find([root], ['match.when', 'autoApprove', 'stages.*.when'], 'policy', 'condition'),
        ...find(selectorsIn(root), ['where'], 'selector', 'condition'),
      ];
    case 'chain':
      return find(selectorsIn(root), ['where'], 'selector', 'condition');
    case 'rule-set':
      return find([root], ['rules.*'], 'policy', 'any');
    case 'risk-rule':
      return [
        ...find([root], ['match.when'], 'risk-rule', 'condition'),
        ...find([root], riskParts, 'risk-rule', 'number'),
      ];
  }
}
