import { useSystem } from '@countersign/test-kit';
import { expect, test } from 'vitest';
import { approve, openOffice, submit } from '../../test/office.ts';
import { trustOf, verified } from '../../test/signing.ts';

const system = useSystem();
const path = '/admin/attestation-key/rotate';

test('votes from before and after a rotation count together, and the new trust file verifies both', async () => {
  const { tenant, asker, ann, bob } = await openOffice(system);
  const before = await trustOf(tenant.admin);
  const request = await submit(asker);
  await approve(ann, request);

  await ann.refused('forbidden', 'POST', path);
  const rotation = await tenant.admin.ok('POST', path);
  await approve(bob, request);
  const after = await trustOf(tenant.admin);

  expect(rotation).toEqual({ attestationKey: after.attestationKey, retiredKey: before.attestationKey });
  const { votes } = await verified(asker, request, after);
  expect(votes.map(({ signature }) => signature.publicKey)).toEqual([
    before.attestationKey,
    after.attestationKey,
  ]);
  await expect(verified(asker, request, before)).rejects.toThrow(/attest/);
  expect((await tenant.events()).filter(({ type }) => type.includes('attestation-key'))).toMatchObject([
    { actorid: tenant.admin.id, data: rotation },
  ]);
});

test("racing rotations keep every public half, destroy all but one private half, and leave other tenants' keys", async () => {
  const [tenant, other] = await Promise.all([system.tenant(), system.tenant()]);
  const { attestationKey: untouched } = await trustOf(other.admin);
  const rotations = await Promise.all([1, 2, 3].map(() => tenant.admin.ok('POST', path)));

  const { attestationKey, retiredAttestationKeys } = await trustOf(tenant.admin);
  expect(new Set(retiredAttestationKeys)).toEqual(new Set(rotations.map(({ retiredKey }) => retiredKey)));
  expect(new Set([attestationKey, untouched, ...retiredAttestationKeys]).size).toBe(5);
  const usable = 'select public_key from voting.attestation_keys where tenant_id = $1 and sealed is not null';
  expect(await system.sql(usable, [tenant.id])).toEqual([{ public_key: attestationKey }]);
  expect((await trustOf(other.admin)).attestationKey).toBe(untouched);
});
