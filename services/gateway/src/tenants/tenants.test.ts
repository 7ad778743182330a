import { useSystem } from '@countersign/test-kit';
import { expect, test } from 'vitest';
import { Browser, goodPassword, useProxiedGateway } from '../../test/browser.ts';

const system = useSystem();
const second = useProxiedGateway(system);

test('the system admin pages through every tenant', async () => {
  const made = [await system.tenant(), await system.tenant()].map(({ id }) => id);
  const listed = [];
  for (let query = ''; query !== undefined;) {
    const { items, nextCursor } = await system.operator.ok('GET', `/admin/tenants?limit=20${query}`);
    listed.push(...items.map(({ id }) => id));
    query = nextCursor ? `&cursor=${nextCursor}` : undefined;
  }
  expect(listed.slice(-2)).toEqual(made);
});

test('a suspended tenant is shut out on every replica, alone, until it is resumed', async () => {
  const [tenant, other] = [await system.tenant(), await system.tenant()];
  const ann = await tenant.principal('ann');
  const browser = new Browser(second());
  await browser.join(tenant, ann);
  const actors = [ann, ann.at(second()), browser];
  for (const actor of actors) await actor.ok('GET', '/me');

  expect((await system.operator.ok('POST', `/admin/tenants/${tenant.id}/suspend`)).suspended).toBe(true);
  for (const actor of actors)
    expect((await actor.refused('forbidden', 'GET', '/me')).detail).toContain('suspended');
  await browser.refused('forbidden', 'POST', '/login', {
    tenant: tenant.id,
    name: 'ann',
    password: goodPassword,
  });
  await browser.refused('forbidden', 'POST', `/callbacks/slack/${tenant.id}`, 'payload=1');
  await other.admin.ok('GET', '/me');

  await system.operator.ok('POST', `/admin/tenants/${tenant.id}/resume`);
  for (const actor of actors) await actor.ok('GET', '/me');
});

test('a tenant that does not exist is not found', async () => {
  const id = crypto.randomUUID();
  expect((await system.operator.send('POST', `/admin/tenants/${id}/suspend`)).code).toBe('not-found');
  await new Browser(second()).refused('not-found', 'POST', '/login', {
    tenant: 'no such',
    name: 'a',
    password: 'b',
  });
  await new Browser(second()).refused('not-found', 'POST', `/callbacks/slack/${id}`, 'payload=1');
});
