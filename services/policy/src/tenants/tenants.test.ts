import { nobody, type Page, policy, type Tenant, tenantEvents } from '@countersign/contracts';
import { useSystem } from '@countersign/test-kit';
import { expect, test } from 'vitest';

const system = useSystem();
const anywhere = { tenantId: nobody };

async function found(name: string): Promise<string> {
  const tenantId = crypto.randomUUID();
  await system.call(policy.foundTenant, { name }, { tenantId });
  return tenantId;
}

test('a tenant is found by its id, or by a name that no other has', async () => {
  const find = (tenant: string) => system.call(policy.findTenant, { tenant }, anywhere);
  const name = `Acme ${crypto.randomUUID()}`;
  const id = await found(name);
  expect(await find(name.toUpperCase())).toMatchObject({ id, name });

  await found(id);
  await found(name);
  expect(await find(id)).toMatchObject({ id });
  expect(await find(name)).toMatchObject({ code: 'not-found' });
  expect(await find(crypto.randomUUID())).toMatchObject({ code: 'not-found' });
});

test('the pages hold each tenant once, oldest first', async () => {
  const ours = [await found('a'), await found('b'), await found('c')];
  const listed: string[] = [];
  let cursor: string | undefined;
  do {
    const page = (await system.call(policy.pageTenants, { limit: 2, cursor }, anywhere)) as Page<Tenant>;
    listed.push(...page.items.map(({ id }) => id));
    cursor = page.nextCursor ?? undefined;
  } while (cursor);
  expect(listed.filter((id) => ours.includes(id))).toEqual(ours);
});

test('a suspension reaches the directory, and is recorded once', async () => {
  const tenant = await system.tenant();
  const context = { tenantId: tenant.id };
  for (const suspended of [true, true, false]) {
    await system.call(policy.setSuspended, { suspended }, context);
    expect(await system.call(policy.syncDirectory, { since: 0 }, context)).toMatchObject({
      tenant: { suspended },
    });
  }
  const types: string[] = [tenantEvents.suspended.type, tenantEvents.resumed.type];
  expect((await tenant.events()).map(({ type }) => type).filter((type) => types.includes(type))).toEqual(
    types,
  );
  expect(
    await system.call(policy.setSuspended, { suspended: true }, { tenantId: crypto.randomUUID() }),
  ).toMatchObject({ code: 'not-found' });
});
