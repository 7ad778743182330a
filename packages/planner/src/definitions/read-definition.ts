import { type DefinitionKind, foldCase, type Refusal } from '@countersign/contracts';
import type { Catalogue } from '../catalogue.ts';
import { isObject } from '../documents/sites.ts';
import type { SourceDocument } from '../documents/source-document.ts';
import { compileDefinition } from './compile-definition.ts';
import type { Definition } from './definition.ts';
import { governanceFaults } from './governance-faults.ts';
import { danglingReferences } from './references.ts';

export interface Reading {
  kind: DefinitionKind;
  /** Where the chains and rules that it names are looked for. */
  catalogue: Catalogue;
  /** What it is being saved as. The document may leave its name out, but not give another. */
  name?: string | undefined;
  /** 0, for a document that is not stored, by default. */
  version?: number;
}

/** Reads a file as a definition, or refuses it with every fault at its line and column. */
export function readDefinition(source: SourceDocument, reading: Reading): Definition | Refusal<'validation'> {
  const { kind, catalogue, name, version = 0 } = reading;
  if (source.value === undefined) return source.refusal([]);
  if (!isObject(source.value)) {
    return source.refusal([
      { path: [], message: source.value === null ? 'is empty' : 'must be a map of fields' },
    ]);
  }

  const document = name === undefined ? source.value : { name, ...source.value };
  const { definition, references, faults: ownFaults } = compileDefinition(kind, document, version);
  const faults = [
    ...ownFaults,
    ...danglingReferences(references, catalogue),
    ...governanceFaults(kind, document),
  ];
  if (name !== undefined && typeof document.name === 'string' && foldCase(document.name) !== foldCase(name)) {
    faults.push({ path: ['name'], message: `must be ${name}, which it is being saved as` });
  }
  return definition && faults.length === 0 && source.isSound ? definition : source.refusal(faults);
}
