import { policy, principalEvents } from '@countersign/contracts';
import { useSystem } from '@countersign/test-kit';
import { expect, test } from 'vitest';

const system = useSystem();
const claims = {
  name: 'ann',
  email: 'ann@example.com',
  displayName: null,
  roles: ['Ops'],
  attributes: { site: 'north' },
};

test('a first login makes one human, and takes no name or address that is in use', async () => {
  const { id: tenantId } = await system.tenant();
  const admit = (id: string, fields = {}) =>
    system.call(policy.admitPrincipal, { id, ...claims, ...fields }, { tenantId });
  const id = crypto.randomUUID();
  const [first, second] = await Promise.all([admit(id), admit(id)]);
  expect(first).toMatchObject({ id, kind: 'human', roles: ['ops'] });
  expect(second).toEqual(first);
  expect(await admit(crypto.randomUUID(), { name: 'other' })).toMatchObject({ code: 'conflict' });
});

test('claims change the roles and attributes that they name, and nothing else', async () => {
  const tenant = await system.tenant();
  const { id } = await tenant.principal('ann', {
    roles: ['ops', 'legal'],
    attributes: { site: 'north', desk: 4, note: null },
  });
  const change = {
    id,
    grant: ['Finance'],
    withdraw: ['OPS', 'finance'],
    attributes: { site: null, level: 2 },
  };
  for (const _ of [1, 2]) {
    const applied = await system.call(policy.applyClaims, change, { tenantId: tenant.id });
    expect(applied).toHaveProperty('roles', ['legal', 'finance']);
    expect(applied).toHaveProperty('attributes', { desk: 4, note: null, level: 2 });
  }
  expect((await tenant.events()).filter(({ type }) => type === principalEvents.updated.type)).toHaveLength(1);

  const demotion = { id: tenant.admin.id, grant: [], withdraw: ['admin'], attributes: {} };
  expect(await system.call(policy.applyClaims, demotion, { tenantId: tenant.id })).toMatchObject({
    code: 'conflict',
  });
});
