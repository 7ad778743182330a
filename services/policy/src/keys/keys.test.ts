import { generateKeyPairSync } from 'node:crypto';
import type { EnrolledKey } from '@countersign/contracts';
import { useSystem } from '@countersign/test-kit';
import { expect, test } from 'vitest';

const system = useSystem();
const der = { type: 'spki', format: 'der' } as const;
const spki = generateKeyPairSync('ed25519').publicKey.export(der);
const enrolment = (bytes: Buffer) => ({ algorithm: 'Ed25519', publicKey: bytes.toString('base64') });
const withPoint = (hex: string) =>
  Buffer.concat([spki.subarray(0, 12), Buffer.from(hex.padEnd(64, '0'), 'hex')]);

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

test.each([
  ['another curve', enrolment(generateKeyPairSync('x25519').publicKey.export(der)), 'SPKI'],
  ['raw bytes', enrolment(spki.subarray(12)), 'SPKI'],
  ['trailing bytes', enrolment(Buffer.concat([spki, Buffer.of(0)])), 'SPKI'],
  ['the identity, which accepts any message', enrolment(withPoint('01')), 'weak key'],
  ['a point off the curve', enrolment(withPoint('02')), 'weak key'],
  ['another algorithm', { ...enrolment(spki), algorithm: 'ML-DSA-65' }, 'must be an ML-DSA-65 public key'],
])('a key is refused for %s', async (_, body, cause) => {
  const { admin } = await system.tenant();
  expect((await admin.refused('validation', 'POST', '/me/keys', body)).detail).toContain(cause);
});
