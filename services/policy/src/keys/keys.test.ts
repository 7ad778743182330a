import { ECDH, generateKeyPairSync, type KeyObject } from 'node:crypto';
import { type EnrolledKey, keyEvents, policy, type RequestView } from '@countersign/contracts';
import { testKey } from '@countersign/proofs/testing';
import { useSystem } from '@countersign/test-kit';
import { expect, test } from 'vitest';

const system = useSystem();
const der = { type: 'spki', format: 'der' } as const;
const spki = generateKeyPairSync('ed25519').publicKey.export(der);
const enrolment = (bytes: Buffer) => ({ algorithm: 'Ed25519', publicKey: bytes.toString('base64') });
const withPoint = (hex: string) =>
  Buffer.concat([spki.subarray(0, 12), Buffer.from(hex.padEnd(64, '0'), 'hex')]);

const asPasskey = (key: KeyObject | Buffer) => ({
  ...enrolment(Buffer.isBuffer(key) ? key : key.export(der)),
  algorithm: 'passkey',
});

const zeroMlDsa = Buffer.from(testKey('ML-DSA-65').publicKey, 'base64').fill(0, 54);

function compressedP256(): Buffer {
  const point = generateKeyPairSync('ec', { namedCurve: 'P-256' }).publicKey.export(der).subarray(-65);
  const compressed = ECDH.convertKey(point, 'prime256v1', undefined, 'hex', 'compressed');
  return Buffer.from(`3039301306072a8648ce3d020106082a8648ce3d030107032200${compressed.toString()}`, 'hex');
}

test('one public key belongs to one person, who may enrol it again to no effect', async () => {
  const tenant = await system.tenant();
  const people = await Promise.all(['ann', 'bob'].map((name) => tenant.principal(name)));
  const answers = await Promise.all(
    people.map((person) => person.send<EnrolledKey>('POST', '/me/keys', enrolment(spki))),
  );
  expect(answers.flatMap(({ code }) => code ?? [])).toEqual(['conflict']);

  const key = answers.find(({ ok }) => ok)!.body;
  const [owner, other] = people[0]!.id === key.principalId ? people : people.toReversed();
  expect(await owner!.ok('POST', '/me/keys', enrolment(spki))).toEqual(key);
  expect(await owner!.ok('GET', '/me/keys')).toEqual({ items: [key], nextCursor: null });
  expect(await other!.ok('GET', '/me/keys')).toEqual({ items: [], nextCursor: null });
  expect(await tenant.admin.ok('GET', `/principals/${key.principalId}/keys`)).toMatchObject({ items: [key] });
});

test.each(['Ed25519', 'ML-DSA-65', 'passkey'] as const)(
  'a revoked %s key leaves the directory, stays listed, and is never enrolled again',
  async (algorithm) => {
    const tenant = await system.tenant();
    const [ann, bob] = [await tenant.principal('ann'), await tenant.principal('bob')];
    const body = { algorithm, publicKey: testKey(algorithm).publicKey };
    const sync = () => system.call(policy.syncDirectory, { since: 0 }, { tenantId: tenant.id });
    const { id } = await ann.ok<EnrolledKey>('POST', '/me/keys', { ...body, label: 'Laptop' });
    expect(await sync()).toMatchObject({ changed: [{}, { keys: [{ id, ...body }] }, {}] });

    await ann.ok('DELETE', `/keys/${id}`);
    const revoked = (await sync()) as { version: number };
    await ann.ok('DELETE', `/keys/${id}`);
    expect(revoked).toMatchObject({ changed: [{}, { keys: [] }, {}] });
    expect(await ann.ok('GET', '/me/keys')).toMatchObject({
      items: [{ id, label: 'Laptop', revokedAt: expect.any(String) }],
    });
    expect((await tenant.events()).filter(({ type }) => type === keyEvents.revoked.type)).toMatchObject([
      { subject: id, data: { principalId: ann.id, directoryVersion: revoked.version } },
    ]);
    for (const person of [ann, bob]) await person.refused('conflict', 'POST', '/me/keys', body);
  },
);

test("an Ed25519 key is no one else's as a passkey", async () => {
  const tenant = await system.tenant();
  const [ann, bob] = [await tenant.principal('ann'), await tenant.principal('bob')];
  await ann.ok('POST', '/me/keys', enrolment(spki));
  expect((await bob.refused('conflict', 'POST', '/me/keys', asPasskey(spki))).detail).toContain(
    'someone else',
  );
  expect((await ann.refused('conflict', 'POST', '/me/keys', asPasskey(spki))).detail).toContain(
    'enrolled as Ed25519',
  );
});

test("an admin revokes anyone's key, and it then signs nothing", async () => {
  const tenant = await system.tenant();
  const [ann, bob] = [await tenant.principal('ann'), await tenant.principal('bob')];
  const auditor = await tenant.principal('aud', { roles: ['auditor'] });
  await tenant.policy('p', { stages: [{ name: 's', approvers: { users: ['ann'] }, signature: 'required' }] });
  const request = await bob.ok<RequestView>('POST', '/requests', { action: 'pay', title: 'Pay' });
  const vote = (await ann.enrolKey())(request, ['p/s']);
  const path = `/keys/${(vote.signature as { keyId: string }).keyId}`;

  await bob.refused('not-found', 'DELETE', path);
  await auditor.refused('forbidden', 'DELETE', path);
  await tenant.admin.ok('DELETE', path);
  await ann.refused('bad-signature', 'POST', `/requests/${request.id}/votes`, vote);
  expect(await bob.ok('GET', `/requests/${request.id}`)).toMatchObject({ state: 'pending', votes: [] });
});

test.each([
  ['a compressed point, which is a second spelling', asPasskey(compressedP256()), 'uncompressed'],
  [
    'a curve that passkeys do not use',
    asPasskey(generateKeyPairSync('ec', { namedCurve: 'P-384' }).publicKey),
    'P-256',
  ],
  ['a short modulus', asPasskey(generateKeyPairSync('rsa', { modulusLength: 1024 }).publicKey), '2,048 bits'],
  ['a credential id without a passkey', { ...enrolment(spki), credentialId: 'AAAA' }, 'only for a passkey'],
  ['another curve', enrolment(generateKeyPairSync('x25519').publicKey.export(der)), 'SPKI'],
  ['raw bytes', enrolment(spki.subarray(12)), 'SPKI'],
  ['trailing bytes', enrolment(Buffer.concat([spki, Buffer.of(0)])), 'SPKI'],
  ['the identity, which accepts any message', enrolment(withPoint('01')), 'weak key'],
  ['a point off the curve', enrolment(withPoint('02')), 'weak key'],
  ['an ML-DSA t1 of zeros', { ...enrolment(zeroMlDsa), algorithm: 'ML-DSA-65' }, 'weak key'],
  ['another algorithm', { ...enrolment(spki), algorithm: 'ML-DSA-65' }, 'must be an ML-DSA-65 public key'],
])('a key is refused for %s', async (_, body, cause) => {
  const { admin } = await system.tenant();
  expect((await admin.refused('validation', 'POST', '/me/keys', body)).detail).toContain(cause);
});
