import { mostIntegrations, type Page } from '@countersign/contracts';
import { useSystem } from '@countersign/test-kit';
import { expect, test } from 'vitest';
import { hire, issue, type Issued, readUntil, signIn, subjectsOf } from '../../test/subscriber.ts';

const system = useSystem();
type Listed = Page<Issued & { backlog: number }>;

test("credentials read their tenant's events from now on, and no other tenant's", async () => {
  const [ours, theirs] = await Promise.all([system.tenant(), system.tenant()]);
  const before = await hire(ours, 'before');
  const everything = await issue(ours, { events: '*.*', from: 'earliest' });
  await readUntil(everything, before);
  const issued = await issue(ours);
  await hire(theirs, 'stranger');
  const after = await hire(ours, 'after');

  expect(subjectsOf(await readUntil(issued, after))).toEqual([after]);
  const rest = await readUntil(everything, after);
  expect(new Set(rest.map(({ tenantid }) => tenantid))).toEqual(new Set([ours.id]));
});

test('the list shows the backlog and never the secret, which is not stored', async () => {
  const tenant = await system.tenant();
  const { creds, url: _, ...integration } = await issue(tenant);
  await hire(tenant, 'ann');

  await expect
    .poll(() => tenant.admin.ok('GET', '/integrations'))
    .toEqual({ items: [{ ...integration, backlog: 1 }], nextCursor: null });
  const [seed] = /SU[A-Z2-7]{56}/.exec(creds) ?? [];
  expect(seed).toBeDefined();
  const stored = [await system.sql('select * from gateway.integrations'), await tenant.events()];
  expect(JSON.stringify(stored)).not.toContain(seed);
});

test('a revocation cuts a live connection, refuses the next and is logged once', async () => {
  const tenant = await system.tenant();
  const [revoked, spared] = [await issue(tenant), await issue(tenant)];
  const [cut, kept] = [await signIn(revoked), await signIn(spared)];

  await tenant.admin.ok('DELETE', `/integrations/${revoked.id}`);
  await expect(signIn(revoked)).rejects.toThrow('Authorization Violation');
  await cut.closed();
  await kept.flush();

  await tenant.admin.ok('DELETE', `/integrations/${revoked.id}`);
  const { items } = await tenant.admin.ok<Listed>('GET', '/integrations');
  expect(items.map(({ id }) => id)).toEqual([spared.id]);
  const logged = (await tenant.events()).filter(({ subject }) => subject === revoked.id);
  expect(logged.map(({ type }) => type)).toEqual([
    'countersign.integration.issued.v1',
    'countersign.integration.revoked.v1',
  ]);
});

test('credentials stop working when they expire', async () => {
  const tenant = await system.tenant();
  const issued = await issue(tenant, { expiresIn: '1s' });
  await expect.poll(() => signIn(issued).catch(String)).toMatch('Authorization Violation');
  expect((await tenant.admin.ok<Listed>('GET', '/integrations')).items).toEqual([]);
});

test("a suspended tenant's credentials are cut off until it is resumed, and lose nothing", async () => {
  const tenant = await system.tenant();
  const issued = await issue(tenant);
  const connection = await signIn(issued);
  const ann = await hire(tenant, 'ann');

  await system.operator.ok('POST', `/admin/tenants/${tenant.id}/suspend`);
  await connection.closed();
  await expect(signIn(issued)).rejects.toThrow('Authorization Violation');

  await system.operator.ok('POST', `/admin/tenants/${tenant.id}/resume`);
  await expect.poll(async () => (await signIn(issued)).isClosed()).toBe(false);
  expect(subjectsOf(await readUntil(issued, ann))).toEqual([ann]);
});

test("only the tenant's own admin manages its credentials", async () => {
  const [ours, theirs] = await Promise.all([system.tenant(), system.tenant()]);
  const auditor = await ours.principal('aud', { roles: ['auditor'] });
  const { id } = await issue(ours);

  await auditor.refused('forbidden', 'POST', '/integrations', { name: 'mine' });
  await auditor.refused('forbidden', 'DELETE', `/integrations/${id}`);
  await theirs.admin.refused('not-found', 'DELETE', `/integrations/${id}`);
  expect((await theirs.admin.ok<Listed>('GET', '/integrations')).items).toEqual([]);
});

test('a filter is never more than an entity and a verb that exist', async () => {
  const tenant = await system.tenant();
  for (const events of ['>', '*.>', 'request', 'request.* x', '*.*.*', 'requests.*', 'timer.fired']) {
    const { errors } = await tenant.admin.refused('validation', 'POST', '/integrations', {
      name: 'x',
      events,
    });
    expect(errors?.[0]?.field, events).toBe('events');
  }
});

test('racing calls cannot take a tenant past its quota', async () => {
  const tenant = await system.tenant();
  await system.sql(
    `insert into gateway.integrations (tenant_id, id, name, events, account, created_at)
     select $1, gen_random_uuid(), 'filler', '*.*', 'none', now() from generate_series(2, $2)`,
    [tenant.id, mostIntegrations],
  );
  const answers = await Promise.all(
    [1, 2, 3].map(() => tenant.admin.send('POST', '/integrations', { name: 'x' })),
  );
  await system.sql(`delete from gateway.integrations where name = 'filler' and tenant_id = $1`, [tenant.id]);
  expect(answers.map(({ code = 'issued' }) => code).sort()).toEqual([
    'issued',
    'quota-exceeded',
    'quota-exceeded',
  ]);
});
