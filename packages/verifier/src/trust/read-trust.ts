import {
  erasedName,
  foldCase,
  type PinnedPerson,
  type Pins,
  TrustFile,
  type VersionedDocument,
} from '@countersign/contracts';
import { Catalogue, type Definition, People, restoreDefinition, titleOf } from '@countersign/planner';
import { insist, insistOnShape, parseVerifierKey, VerificationError } from '@countersign/proofs';

export interface Pinned {
  people: People;
  catalogue: Catalogue;
  /** By their holder's id. */
  keys: ReadonlyMap<string, PinnedPerson['keys']>;
}

export interface Trust {
  file: TrustFile;
  pinned: Pinned | undefined;
}

/** Throws unless `file` is a trust file with one meaning. `what` names it in the message. */
export function readTrust(file: unknown, what = 'The trust file'): Trust {
  insistOnShape(TrustFile, file, what);
  for (const key of [file.logKey, ...file.retiredLogKeys.map((retired) => retired.key)])
    parseVerifierKey(key);
  return { file, pinned: file.pinned && readPins(file.pinned, what) };
}

function readPins({ people, definitions }: Pins, what: string): Pinned {
  const insistOnOneOfEach = (names: string[], describe: (name: string) => string): void => {
    const seen = new Set<string>();
    const repeated = names.find((name) => seen.has(name) || !seen.add(name));
    insist(repeated === undefined, `${what} pins ${describe(repeated ?? '')} twice.`);
  };
  insistOnOneOfEach(
    people.map(({ id }) => id.toLowerCase()),
    (id) => `the principal ${id}`,
  );
  // Even an inactive namesake would hide the one whom a policy names. Only the erased share a name.
  insistOnOneOfEach(
    people.flatMap(({ name, active }) => (!active && name === erasedName ? [] : foldCase(name))),
    (name) => `the name ${name}`,
  );
  // Whoever held a key that two people share would count as both.
  insistOnOneOfEach(
    people.flatMap(({ keys }) => keys.map(({ publicKey }) => publicKey)),
    (key) => `the key that ends in ${key.slice(-12)}`,
  );
  insistOnOneOfEach(
    definitions.map(({ kind, name }) => titleOf(kind, foldCase(name))),
    (title) => `the ${title}`,
  );

  return {
    // An id or a role in capitals must not hide a person from a quorum of everyone.
    people: new People(people.map(inLowerCase)),
    catalogue: new Catalogue(definitions.map((definition) => compile(definition, what))),
    keys: new Map(people.map(({ id, keys }) => [id.toLowerCase(), keys])),
  };
}

function inLowerCase(person: PinnedPerson): PinnedPerson {
  const { id, manager, roles } = person;
  return {
    ...person,
    id: id.toLowerCase(),
    manager: manager?.toLowerCase() ?? null,
    roles: roles.map(foldCase),
  };
}

function compile({ kind, document, ...ref }: VersionedDocument, what: string): Definition {
  const fault = `${what} pins the ${titleOf(kind, ref.name)} with a document that is invalid, or that has another name or checksum.`;
  let definition: Definition;
  try {
    definition = restoreDefinition(kind, ref, document);
  } catch (cause) {
    throw new VerificationError(fault, { cause });
  }
  insist(foldCase(definition.ref.name) === foldCase(ref.name), fault);
  return definition;
}
