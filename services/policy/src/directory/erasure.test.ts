import { type Page, policy, type Principal, principalEvents } from '@countersign/contracts';
import { testKey } from '@countersign/proofs/testing';
import { Sealer } from '@countersign/runtime';
import { type TestTenant, useSystem } from '@countersign/test-kit';
import { expect, test } from 'vitest';

const system = useSystem();

const details = {
  name: 'quillfeather',
  email: 'quillfeather@example.com',
  displayName: 'Q. Quillfeather',
  phone: '+442079460123',
  attributes: { nickname: 'quillfeather' },
};
const trace = /quillfeather|2079460123/i;

/** Every cell that the service keeps for a tenant, with bytes read as text. */
async function dump({ id }: TestTenant): Promise<string> {
  const tables = await system.sql<{ name: string }>(
    `select tablename as name from pg_tables where schemaname = 'policy'`,
  );
  const cells = [];
  for (const { name } of tables.filter((table) => !table.name.includes('migrations'))) {
    const rows = await system.sql(`select * from policy.${name} where tenant_id = $1`, [id]);
    cells.push(...rows.flatMap(Object.values));
  }
  return cells.map((cell) => (Buffer.isBuffer(cell) ? cell.toString() : JSON.stringify(cell))).join('\n');
}

/** What someone with the master key could read of the answers kept for idempotency keys. */
async function storedAnswers({ id }: TestTenant): Promise<string> {
  const sealer = system.replica('policy').get(Sealer);
  const rows = await system.sql<{ principal_id: string; answer: Buffer }>(
    'select * from policy.idempotency_keys where tenant_id = $1',
    [id],
  );
  return rows.map((row) => sealer.open(row.answer, `answer ${id} ${row.principal_id}`).toString()).join('\n');
}

test('personal data is unreadable at rest, and its hashes differ between tenants', async () => {
  const tenants = [await system.tenant(), await system.tenant()];
  const hashes = [];
  for (const tenant of tenants) {
    const person = await tenant.principal(details.name, details);
    await person.ok('POST', '/me/keys', {
      algorithm: 'Ed25519',
      publicKey: testKey().publicKey,
      label: details.name,
    });
    const stored = await dump(tenant);
    expect(stored).toContain(person.id);
    expect(stored).not.toMatch(trace);
    expect(await tenant.admin.ok('GET', '/principals?email=QUILLFEATHER@example.com')).toMatchObject({
      items: [details],
    });
    hashes.push(await system.sql('select name_hash from policy.principals where id = $1', [person.id]));
  }
  expect(hashes[0]).not.toEqual(hashes[1]);
});

test('an erased person is shut out, shows as erased, and leaves no trace that the master key opens', async () => {
  const tenant = await system.tenant();
  const { admin } = tenant;
  await admin.ok('POST', '/principals/import?dryRun=true', `name\n${details.name}`, {
    'idempotency-key': 'dry',
  });
  const { id } = await admin.ok<Principal>(
    'POST',
    '/principals',
    { ...details, roles: ['finance'] },
    { 'idempotency-key': 'add' },
  );
  const person = admin.withToken(
    (await admin.ok<{ token: string }>('POST', `/principals/${id}/tokens`)).token,
  );
  const [bob, cyd] = [await tenant.principal('bob', { manager: id }), await tenant.principal('cyd')];
  await admin.ok('POST', '/principals/import', `name,manager\ncyd,${details.name}`, {
    'idempotency-key': 'import',
  });
  const until = '2099-01-01T00:00:00Z';
  const key = {
    algorithm: 'passkey',
    publicKey: testKey('passkey').publicKey,
    credentialId: 'quillfeather',
    label: details.name,
  };
  await person.ok('POST', '/me/keys', key, { 'idempotency-key': 'key' });
  await person.ok('POST', '/delegations', { to: 'bob', until, when: `requester.name != '${details.name}'` });
  await cyd.ok('POST', '/delegations', { to: details.name, until });
  expect(await storedAnswers(tenant)).toMatch(trace);
  expect(await dump(tenant)).toMatch(trace);

  const gone = {
    id,
    name: 'erased',
    active: false,
    roles: [],
    attributes: {},
    email: null,
    displayName: null,
    phone: null,
  };
  for (const _ of [1, 2]) expect(await admin.ok('POST', `/principals/${id}/erase`)).toMatchObject(gone);

  expect(await dump(tenant)).not.toMatch(trace);
  expect(await storedAnswers(tenant)).not.toMatch(trace);
  await person.refused('unauthenticated', 'GET', '/me');
  expect(await admin.ok('GET', `/principals/${id}`)).toMatchObject(gone);
  expect(await system.call(policy.syncDirectory, { since: 0 }, { tenantId: tenant.id })).toMatchObject({
    changed: [
      {},
      { ...gone, dataKey: null, keys: [], delegations: [] },
      { id: bob.id, manager: id },
      { delegations: [] },
    ],
  });
  expect(await admin.ok('GET', `/principals/${id}/keys`)).toMatchObject({
    items: [{ label: null, revokedAt: expect.any(String) }],
  });
  const { items } = await admin.ok<Page<{ state: string }>>('GET', '/delegations');
  expect(items.map(({ state }) => state)).toEqual(['revoked', 'revoked']);
  const events = (await tenant.events()).filter(({ subject }) => subject === id);
  expect(events.filter(({ type }) => type.includes('.principal.')).slice(1)).toMatchObject([
    { type: principalEvents.updated.type, data: { active: false, rolesLost: ['finance'] } },
    { type: principalEvents.erased.type },
  ]);
});

test('an erased name and address are free again, and the erased principal is of no further use', async () => {
  const tenant = await system.tenant();
  const { admin } = tenant;
  const first = await admin.ok<Principal>('POST', '/principals', details);
  await admin.ok('POST', `/principals/${first.id}/erase`);
  const second = await admin.ok<Principal>('POST', '/principals', details);
  expect(second).toMatchObject(details);
  const report = await tenant.principal('cyd', { manager: second.id });
  await admin.ok('POST', `/principals/${second.id}/erase`);
  await admin.ok('PATCH', `/principals/${report.id}`, { manager: second.id, roles: ['ops'] });

  await admin.refused('conflict', 'PATCH', `/principals/${first.id}`, { active: true });
  await admin.refused('validation', 'POST', '/principals', { name: 'bob', manager: first.id });
  await admin.refused('validation', 'POST', '/principals', { name: 'Erased' });
});

test('only an admin erases, and never the last one', async () => {
  const tenant = await system.tenant();
  const ann = await tenant.principal('ann', { roles: ['auditor'] });
  await ann.refused('forbidden', 'POST', `/principals/${ann.id}/erase`);
  await tenant.admin.refused('conflict', 'POST', `/principals/${tenant.admin.id}/erase`);
  await (await system.tenant()).admin.refused('not-found', 'POST', `/principals/${ann.id}/erase`);
  expect(await ann.ok('GET', '/principals')).toMatchObject({ items: [{ name: 'admin' }, { name: 'ann' }] });
});
