import type { DefinitionKind, JsonObject, VersionRef } from '@countersign/contracts';
import { digestOf } from '@countersign/proofs';
import type { z } from 'zod';
import { Budget, ExpressionError, OverBudget } from '../cel/budget.ts';
import { compileExpression, type Expression } from '../cel/expression.ts';
import type { Fault } from '../documents/fault.ts';
import { checkShape } from '../documents/shape-faults.ts';
import { type Site, textsAt } from '../documents/sites.ts';
import { PolicyDocument } from '../schemas/policy.ts';
import { ChainDocument, RiskRuleDocument, RuleSetDocument } from '../schemas/shared.ts';
import type { Definition, Reference } from './definition.ts';
import { compileMatcher } from './matcher.ts';
import { expressionsIn } from './places.ts';
import { innerRuleFaults } from './references.ts';
import { graphFaults } from './stage-graph.ts';

const mostExpressions = 1000;

const schemas = {
  policy: PolicyDocument.transform((body) => ({
    kind: 'policy' as const,
    body,
    matcher: compileMatcher(body.match),
  })),
  'risk-rule': RiskRuleDocument.transform((body) => ({
    kind: 'risk-rule' as const,
    body,
    matcher: compileMatcher(body.match),
  })),
  'rule-set': RuleSetDocument.transform((body) => ({ kind: 'rule-set' as const, body })),
  chain: ChainDocument.transform((body) => ({ kind: 'chain' as const, body })),
};

export interface Compilation {
  /** Absent when there are faults. */
  definition?: Definition;
  /** To other definitions. They are known even when there are faults. */
  references: Reference[];
  faults: Fault[];
}

/** Checks all that can be checked of a document on its own, and compiles it. */
export function compileDefinition(kind: DefinitionKind, document: JsonObject, version: number): Compilation {
  const root = { path: [], value: document };
  const { shape, faults: shapeFaults } = checkShape<z.output<(typeof schemas)[DefinitionKind]>>(
    schemas[kind],
    document,
  );
  const { expressions, rules, faults: celFaults } = compileExpressions(kind, root);
  const chains = textsAt([root], 'stages.*.escalate').map(({ path, value }): Reference => ({
    path,
    kind: 'chain',
    name: value,
  }));
  const references = kind === 'rule-set' ? [] : [...rules, ...chains];
  const linkFaults = kind === 'rule-set' ? innerRuleFaults(root, rules) : graphFaults(root);
  const faults = [...shapeFaults, ...celFaults, ...linkFaults];
  if (!shape || faults.length > 0) return { references, faults };

  const ref = { name: shape.body.name, version, checksum: digestOf(document) };
  return { definition: { ...shape, ref, document, expressions, references }, references, faults };
}

/** Compiles a version that was checked when it was saved. One that has been altered since is a fault. */
export function restoreDefinition(kind: DefinitionKind, ref: VersionRef, document: JsonObject): Definition {
  const { definition } = compileDefinition(kind, document, ref.version);
  if (definition?.ref.checksum === ref.checksum) return definition;
  throw new Error(`Version ${ref.version} of the ${kind} ${ref.name} is not the document that was saved`);
}

function compileExpressions(
  kind: DefinitionKind,
  root: Site,
): { expressions: Map<string, Expression>; rules: Reference[]; faults: Fault[] } {
  const expressions = new Map<string, Expression>();
  const rules: Reference[] = [];
  const faults: Fault[] = [];
  const budget = new Budget();
  for (const [index, { path, value, dialect, result }] of expressionsIn(kind, root).entries()) {
    if (index === mostExpressions) {
      faults.push({ path, message: `is past the ${mostExpressions} expressions that a document may have` });
      break;
    }
    const expression = compileExpression(value, dialect, result, budget);
    if (expression instanceof ExpressionError) {
      faults.push({ path, message: `is not valid CEL: ${expression.message}`, at: expression.offset });
      if (expression instanceof OverBudget) break;
      continue;
    }
    expressions.set(value, expression);
    for (const { set, rule } of expression.rules) rules.push({ path, kind: 'rule-set', name: set, rule });
  }
  return { expressions, rules, faults };
}
