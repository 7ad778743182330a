import { type DefinitionKind, type FieldError, fieldPath, foldCase } from '@countersign/contracts';
import type { Catalogue } from './catalogue.ts';
import { type Definition, titleOf } from './definitions/definition.ts';
import { danglingReferences } from './definitions/references.ts';
import type { Fault } from './documents/fault.ts';
import { failedTests } from './policy-tests.ts';

/** Why a definition is not fit to be in force in a catalogue: it names what is not there, or fails its tests. */
export function activationFaults(definition: Definition, catalogue: Catalogue): Fault[] {
  const dangling = danglingReferences(definition.references, catalogue);
  return dangling.length === 0 && definition.kind === 'policy'
    ? failedTests(definition, catalogue)
    : dangling;
}

/** What would break in a catalogue where one definition has just been replaced or removed. */
export function brokenDependants(catalogue: Catalogue, kind: DefinitionKind, name: string): FieldError[] {
  if (kind !== 'rule-set' && kind !== 'chain') return [];
  const uses = (definition: Definition, usedKind: DefinitionKind, usedName: string): boolean =>
    definition.references.some(
      (used) => used.kind === usedKind && foldCase(used.name) === foldCase(usedName),
    );

  const chains = catalogue.all('chain').filter((chain) => uses(chain, kind, name));
  const policies = catalogue
    .all('policy')
    .filter(
      (policy) => uses(policy, kind, name) || chains.some(({ ref }) => uses(policy, 'chain', ref.name)),
    );
  return [...chains, ...policies].flatMap((dependant) =>
    activationFaults(dependant, catalogue).map(({ path, message }) => ({
      field: `${titleOf(dependant.kind, dependant.ref.name)}: ${fieldPath(path)}`,
      message,
    })),
  );
}
