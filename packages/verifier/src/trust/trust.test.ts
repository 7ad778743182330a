import { createHash, randomUUID } from 'node:crypto';
import { erasedName, type Pins } from '@countersign/contracts';
import { testKey } from '@countersign/proofs/testing';
import { describe, expect, test } from 'vitest';
import { ann, bob, cat, newLog, Office, pay, signedBy } from '../testing/office.ts';
import { verifyReceipt } from '../verify-receipt.ts';
import { compareTrust } from './compare-trust.ts';
import { readTrust } from './read-trust.ts';

const office = new Office(pay());
const older = office.trust;

function edited(edit: (pins: Pins) => unknown): typeof older {
  const copy = structuredClone(older);
  edit(copy.pinned);
  return copy;
}

test.each<[string, (pins: Pins) => unknown, RegExp]>([
  ['one key for two people', ({ people }) => people[1]!.keys.push(...ann.keys), /pins the key .* twice/],
  ['one id for two people', ({ people }) => (people[1]!.id = ann.id.toUpperCase()), /the principal .* twice/],
  ['one name for two people', ({ people }) => (people[1]!.name = 'ANN'), /the name ann twice/],
  [
    'an inactive namesake',
    ({ people }) => people.push({ ...people[0]!, id: randomUUID(), active: false, keys: [] }),
    /the name ann twice/,
  ],
  [
    'two versions of a policy',
    ({ definitions }) => definitions.push(definitions[0]!),
    /the policy pay twice/,
  ],
  [
    'an edited policy',
    ({ definitions }) => (definitions[0]!.document.override = false),
    /another name or checksum/,
  ],
  ['a misspelt field', ({ people }) => Object.assign(people[0]!, { role: 'x' }), /malformed/],
])('a trust file with %s is refused', (_, edit, message) => {
  expect(() => readTrust(edited(edit))).toThrow(message);
});

test('a trust file may hold several erased people', () => {
  const file = edited(({ people }) => {
    for (const person of people.slice(0, 2)) Object.assign(person, { name: erasedName, active: false });
  });
  expect(readTrust(file).pinned?.people.byId(bob.id)?.name).toBe(erasedName);
});

test('a role or an id typed in capitals still counts towards a quorum of all', async () => {
  const strict = new Office(pay({ quorum: 'all' }));
  Object.assign(strict.trust.pinned.people[2]!, { id: cat.id.toUpperCase(), roles: ['Finance'] });
  const receipt = signedBy(strict.submit(), ann, bob, cat).decide().receipt(strict.log);
  expect((await verifyReceipt(receipt, strict.trust)).signers).toEqual([ann.id, bob.id, cat.id]);
});

describe('comparing two trust files', () => {
  test('finds nothing in the time of pinning or the order of people', () => {
    const newer = edited((pins) =>
      Object.assign(pins, { at: '2031-01-01T00:00:00Z', people: pins.people.toReversed() }),
    );
    expect(compareTrust(older, newer)).toEqual([]);
  });

  test('names a new role, a swapped key by its fingerprint, and a weakened quorum', () => {
    const { algorithm, publicKey } = testKey();
    const fingerprint = createHash('sha256').update(publicKey, 'base64').digest('hex');
    const newer = edited((pins) => {
      pins.people[0]!.keys = [{ algorithm, publicKey }];
      pins.people[1]!.roles.push('admin');
      pins.definitions = new Office(pay({ quorum: 1 })).trust.pinned.definitions;
    });
    expect(compareTrust(older, newer)).toEqual([
      {
        change: 'changed',
        subject: 'policy pay',
        fields: [{ path: 'stages[review].quorum', before: 2, after: 1 }],
      },
      { change: 'removed', subject: expect.stringMatching(/^Ed25519 key \w{64} of ann /), fields: [] },
      {
        change: 'changed',
        subject: `principal bob (${bob.id})`,
        fields: [{ path: 'roles', before: ['finance'], after: ['finance', 'admin'] }],
      },
      { change: 'added', subject: `Ed25519 key ${fingerprint} of ann (${ann.id})`, fields: [] },
    ]);
  });

  test('tells a rotated log key from one that vanished', () => {
    const { logKey } = newLog();
    const retiredLogKeys = [{ key: older.logKey, size: 7, retiredAt: '2031-01-01T00:00:00Z' }];
    expect(compareTrust(older, { ...older, logKey, retiredLogKeys })).toMatchObject([
      { change: 'changed', fields: [{ before: 'current', after: 'retired at 7 leaves' }] },
      { change: 'added', subject: `log key ${logKey}` },
    ]);
    expect(compareTrust(older, { ...older, logKey })).toMatchObject([
      { change: 'removed' },
      { change: 'added' },
    ]);
  });

  test('is refused across tenants', () => {
    expect(() => compareTrust(older, new Office(pay()).trust)).toThrow(/two tenants/);
  });
});
