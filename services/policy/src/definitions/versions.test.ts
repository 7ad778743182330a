import { readFileSync } from 'node:fs';
import { type Page, policy, type Version, type VersionSummary } from '@countersign/contracts';
import { digestOf } from '@countersign/proofs';
import { type Actor, useSystem } from '@countersign/test-kit';
import { expect, test } from 'vitest';

const system = useSystem();
const needing = (quorum: number, fields: object = {}) => ({
  stages: [{ name: 's', approvers: { roles: ['finance'] }, quorum }],
  ...fields,
});

async function statuses(admin: Actor, path: string) {
  const { items } = await admin.ok<Page<VersionSummary>>('GET', `${path}/versions`);
  return items.map(({ version, status }) => `${version} ${status}`);
}

const kinds: [string, (n: number) => object][] = [
  ['policies', (n) => needing(n)],
  ['rule-sets', (n) => ({ rules: { large: `payload.amount > ${n}` } })],
  ['escalation-chains', (n) => ({ tiers: [{ approvers: { manager: n } }] })],
  ['risk-rules', (n) => ({ magnitude: n })],
];

test.each(kinds)('%s are drafted, compared, activated, rolled back and retired', async (kind, body) => {
  const tenant = await system.tenant();
  const { admin } = tenant;
  const path = `/${kind}/main`;
  const first = await admin.ok<Version>('PUT', path, body(1));
  const checksum = digestOf({ name: 'main', ...body(1) });
  expect(first).toMatchObject({ version: 1, status: 'active', checksum, activatedBy: admin.id });
  expect(await admin.ok('PUT', `${path}?draft=true`, body(2))).toMatchObject({
    version: 2,
    status: 'draft',
    activatedBy: null,
  });
  expect(await admin.ok('GET', `/${kind}/MAIN`)).toMatchObject({ version: 1, document: body(1) });
  expect(await admin.ok('GET', `${path}?version=2`)).toMatchObject({ document: body(2) });
  expect(await admin.ok('GET', `${path}/diff`)).toMatchObject({
    from: { version: 1 },
    to: { version: 2 },
    changes: [{}],
  });

  const second = await tenant.principal('second', { roles: ['admin'] });
  expect(await second.ok('POST', `${path}/activate`)).toMatchObject({
    version: 2,
    createdBy: admin.id,
    activatedBy: second.id,
  });
  expect(await statuses(admin, path)).toEqual(['2 active', '1 retired']);
  await admin.ok('POST', `${path}/activate`, { version: 1 });
  expect(await admin.ok('GET', `/${kind}`)).toMatchObject({
    items: [{ name: 'main', version: 1, status: 'active' }],
  });
  await admin.ok('POST', `${path}/retire`);
  expect(await statuses(admin, path)).toEqual(['2 retired', '1 retired']);
  await admin.refused('conflict', 'POST', `${path}/retire`);
  await admin.refused('not-found', 'POST', `${path}/activate`, { version: 3 });

  const verbs = (await tenant.events())
    .filter(({ subject }) => subject === first.id)
    .map(({ type }) => type.split('.')[2]);
  expect(verbs).toEqual(['saved', 'activated', 'retired', 'activated', 'retired']);
});

test('racing saves each get a version, and the database itself allows one active version and no edits', async () => {
  const { id, admin } = await system.tenant();
  const saved = await Promise.all(
    [1, 2, 3, 4, 5].map((n) => admin.ok<Version>('PUT', '/policies/p', needing(n))),
  );
  expect(new Set(saved.map(({ version }) => version)).size).toBe(5);
  expect(await statuses(admin, '/policies/p')).toEqual([
    '5 active',
    '4 retired',
    '3 retired',
    '2 retired',
    '1 retired',
  ]);

  const change = (statement: string) => system.sql(`${statement} where tenant_id = $1`, [id]);
  await expect(change(`update policy.versions set status = 'active'`)).rejects.toThrow('versions_one_active');
  await expect(change(`update policy.documents set source = ''`)).rejects.toThrow('append-only');
});

test('a file with a byte-order mark, CRLF or UTF-16 is the same version as the clean one', async () => {
  const { admin } = await system.tenant();
  const text = readFileSync(
    new URL('../../../../docs/examples/policies/purchase.yaml', import.meta.url),
    'utf8',
  );
  const put = (body: string | Buffer) =>
    admin.ok<Version>('PUT', '/policies/purchase', body, { 'content-type': 'application/yaml' });
  const clean = await put(text);
  expect(clean.source).toBe(text);
  const windows = `\uFEFF${text.replaceAll('\n', '\r\n')}`;
  for (const body of [windows, Buffer.from(windows, 'utf16le'), Buffer.from(windows, 'utf16le').swap16()]) {
    expect(await put(body)).toEqual(clean);
  }
});

test('a faulty policy is refused with every line and column, and nothing is stored', async () => {
  const { admin } = await system.tenant();
  const text = `name: other
match: { action: [pay, countersign.x] }
retension: financial
stages:
  - name: s
    approvers: { team: leads, group: leads }
    signature: [ML-DSA-44]
`;
  const { errors } = await admin.refused('validation', 'PUT', '/policies/p?draft=true', text);
  expect(errors?.map(({ line, column, field }) => `${line}:${column} ${field}`)).toEqual([
    '1:7 name',
    '2:24 match.action[1]',
    '3:1 retension',
    '6:18 stages[0].approvers.team',
    '7:17 stages[0].signature[0]',
  ]);
  await admin.refused('validation', 'PUT', '/policies/p', '');
  await admin.refused('not-found', 'GET', '/policies/p/versions');
});

test('a user whom the directory lacks is a warning', async () => {
  const tenant = await system.tenant();
  await tenant.principal('ann');
  expect(
    await tenant.policy('p', 'stages:\n  - { name: s, approvers: { users: [Ann, anne] } }'),
  ).toMatchObject({
    warnings: [{ field: 'stages[0].approvers.users[1]', line: 2, column: 42 }],
  });
});

test("activation runs a policy's tests and refuses on a failure, while a draft may fail them", async () => {
  const { admin } = await system.tenant();
  await admin.ok('PUT', '/policies/p', needing(1));
  const failing = needing(2, {
    tests: [{ name: 'waived', request: { action: 'pay' }, expect: { outcome: 'approve' } }],
  });
  await admin.refused('validation', 'PUT', '/policies/p', failing);
  await admin.ok('PUT', '/policies/p?draft=true', failing);
  const { detail } = await admin.refused('validation', 'POST', '/policies/p/activate');
  expect(detail).toContain('fails in "waived": expected approve, got review');
  expect(await statuses(admin, '/policies/p')).toEqual(['2 draft', '1 active']);
});

test('a rule set or chain that an active policy uses cannot be taken from under it', async () => {
  const { admin } = await system.tenant();
  const user = {
    match: { when: 'rules.limits.large' },
    stages: [{ ...needing(1).stages[0], escalate: 'night' }],
  };
  await admin.ok('PUT', '/escalation-chains/night', { tiers: [{ approvers: { roles: ['on-call'] } }] });
  await admin.ok('PUT', '/rule-sets/limits?draft=true', { rules: { large: 'true' } });
  await admin.ok('PUT', '/policies/p?draft=true', user);
  await admin.refused('validation', 'POST', '/policies/p/activate');
  await admin.ok('POST', '/rule-sets/limits/activate');
  await admin.ok('POST', '/policies/p/activate');

  const { detail } = await admin.refused('conflict', 'PUT', '/rule-sets/limits', { rules: { big: 'true' } });
  expect(detail).toContain('would break the active policy p');
  await admin.refused('conflict', 'POST', '/rule-sets/limits/retire');
  await admin.refused('conflict', 'POST', '/escalation-chains/night/retire');
  await admin.ok('POST', '/policies/p/retire');
  await admin.ok('POST', '/escalation-chains/night/retire');
});

test('a chain that is retired while a policy starts to use it lets only one of the two through', async () => {
  const { admin } = await system.tenant();
  await admin.ok('PUT', '/escalation-chains/night', { tiers: [{ approvers: { roles: ['on-call'] } }] });
  const answers = await Promise.all([
    admin.send('PUT', '/policies/p', { stages: [{ ...needing(1).stages[0], escalate: 'night' }] }),
    admin.send('POST', '/escalation-chains/night/retire'),
  ]);
  expect(answers.filter(({ ok }) => ok)).toHaveLength(1);
});

test('lists are paged, only admins write, and no other tenant reads', async () => {
  const tenant = await system.tenant();
  for (const name of ['b', 'C', 'a']) await tenant.policy(name, needing(1));
  const auditor = await tenant.principal('auditor', { roles: ['auditor'] });
  const first = await auditor.ok<Page<VersionSummary>>('GET', '/policies?limit=2');
  const rest = await auditor.ok<Page<VersionSummary>>('GET', `/policies?cursor=${first.nextCursor}`);
  expect([...first.items, ...rest.items].map(({ name }) => name)).toEqual(['a', 'b', 'C']);
  expect(await auditor.ok('GET', '/policies?status=draft')).toMatchObject({ items: [] });

  await auditor.refused('forbidden', 'PUT', '/policies/a', needing(2));
  await (await tenant.principal('ann')).refused('forbidden', 'GET', '/policies/a');
  await (await system.tenant()).admin.refused('not-found', 'GET', '/policies/a');
});

test('another service gets the documents that a plan names, retired or not', async () => {
  const tenant = await system.tenant();
  const { name, version, checksum, document } = await tenant.admin.ok<Version>(
    'PUT',
    '/policies/p',
    needing(1),
  );
  await tenant.policy('p', needing(2));
  const ref = { kind: 'policy', name, version, checksum } as const;
  const fetch = (versions?: (typeof ref)[]) =>
    system.call(policy.fetchDefinitions, { versions }, { tenantId: tenant.id });
  expect(await fetch([ref])).toEqual({ items: [{ ...ref, document }] });
  expect(await fetch()).toMatchObject({ items: [{ version: 2 }] });
  expect(await fetch([{ ...ref, checksum: '0'.repeat(64) }])).toMatchObject({ code: 'not-found' });
});
