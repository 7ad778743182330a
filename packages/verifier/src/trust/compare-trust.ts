import type { Change, Json, PinnedPerson, TrustFile, VersionedDocument } from '@countersign/contracts';
import { diff, titleOf } from '@countersign/planner';
import { insist, sha256Hex } from '@countersign/proofs';

export interface TrustChange {
  change: 'added' | 'removed' | 'changed';
  /** Such as `policy large-transfer`, or `log key …`. */
  subject: string;
  /** Of a change, the fields that differ. Of an addition, all that it brings. */
  fields: Change[];
}

interface Entry {
  subject: string;
  value: Json;
}

/** All that a newer trust file believes differently. Each line of it is for a person to confirm. */
export function compareTrust(older: TrustFile, newer: TrustFile): TrustChange[] {
  insist(
    older.tenant === newer.tenant,
    `The trust files are of two tenants, ${older.tenant} and ${newer.tenant}.`,
  );
  const [before, after] = [entriesOf(older), entriesOf(newer)];
  return [...new Set([...before.keys(), ...after.keys()])].flatMap((key): TrustChange[] => {
    const [was, is] = [before.get(key), after.get(key)];
    if (!is) return was ? [{ change: 'removed', subject: was.subject, fields: [] }] : [];
    const fields = diff(was?.value ?? {}, is.value);
    if (!was) return [{ change: 'added', subject: is.subject, fields }];
    return fields.length > 0 ? [{ change: 'changed', subject: is.subject, fields }] : [];
  });
}

function entriesOf(file: TrustFile): Map<string, Entry> {
  const { people = [], definitions = [] } = file.pinned ?? {};
  const entry = (subject: string, value: Json = {}): [string, Entry] => [subject, { subject, value }];
  return new Map([
    entry(`log key ${file.logKey}`, { use: 'current' }),
    ...file.retiredLogKeys.map(({ key, size }) =>
      entry(`log key ${key}`, { use: `retired at ${size} leaves` }),
    ),
    entry(`attestation key ${fingerprintOf(file.attestationKey)}`, { use: 'current' }),
    ...file.retiredAttestationKeys.map((key) =>
      entry(`attestation key ${fingerprintOf(key)}`, { use: 'retired' }),
    ),
    entry(`passkey origin ${file.passkeyOrigin}`),
    ...definitions.map(definitionEntry),
    ...people.flatMap(personEntries),
  ]);
}

function definitionEntry({ kind, name, version, document }: VersionedDocument): [string, Entry] {
  const subject = titleOf(kind, name);
  return [subject, { subject, value: { version, ...document } }];
}

/** People are paired by id, so that one who takes another's name shows as new. */
function personEntries({ id, keys, ...details }: PinnedPerson): [string, Entry][] {
  const who = `${details.name} (${id})`;
  return [
    [id, { subject: `principal ${who}`, value: details }],
    ...keys.map(({ algorithm, publicKey }): [string, Entry] => {
      const key = `${algorithm} key ${fingerprintOf(publicKey)}`;
      return [`${id} ${key}`, { subject: `${key} of ${who}`, value: {} }];
    }),
  ];
}

/** As the API lists it, so that a key's holder can confirm it. */
function fingerprintOf(spki: string): string {
  return sha256Hex(Uint8Array.from(atob(spki), (byte) => byte.charCodeAt(0)));
}
