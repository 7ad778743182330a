import { policy } from '@countersign/contracts';
import { useSystem } from '@countersign/test-kit';
import { expect, test } from 'vitest';

const system = useSystem();

test('an auditor gets every person and active definition, and no data key or phone number', async () => {
  const tenant = await system.tenant();
  const ann = await tenant.principal('ann', {
    roles: ['finance'],
    attributes: { level: 2 },
    phone: '+442079460123',
  });
  await ann.enrolKey();
  await tenant.admin.ok('PUT', '/rule-sets/limits', { rules: { small: 'true' } });
  await tenant.admin.ok('PUT', '/policies/later?draft=true', { effect: 'deny' });
  const snapshot = (roles: string[]) =>
    system.call(
      policy.snapshotPlanning,
      {},
      { tenantId: tenant.id, caller: { id: ann.id, kind: 'human', roles } },
    );

  const pinned = await snapshot(['auditor']);
  expect(pinned).toMatchObject({
    people: [
      { kind: 'service' },
      { id: ann.id, roles: ['finance'], attributes: { level: 2 }, keys: [{ algorithm: 'Ed25519' }] },
    ],
    definitions: [{ kind: 'rule-set', name: 'limits', version: 1, document: { rules: { small: 'true' } } }],
  });
  expect(JSON.stringify(pinned)).not.toMatch(/dataKey|2079460123/);
  expect(await snapshot(['finance'])).toMatchObject({ code: 'forbidden' });
});
