import type { DefinitionKind, Plan, VersionRef } from '@countersign/contracts';

export type NamedVersion = VersionRef & { kind: DefinitionKind };

/** Every version that a plan was made from. */
export function versionsNamedBy(plan: Plan): NamedVersion[] {
  const named = (kind: DefinitionKind, versions: readonly VersionRef[] = []): NamedVersion[] =>
    versions.map(({ name, version, checksum }) => ({ kind, name, version, checksum }));
  return [
    ...named('policy', plan.policies),
    ...named('rule-set', plan.ruleSets),
    ...named('chain', plan.chains),
    ...named('risk-rule', plan.riskRules),
  ];
}
