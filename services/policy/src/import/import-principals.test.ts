import { readFileSync } from 'node:fs';
import {
  type ImportReport,
  limits,
  type Page,
  type Principal,
  principalEvents,
} from '@countersign/contracts';
import { type Actor, useSystem } from '@countersign/test-kit';
import { expect, test } from 'vitest';

const system = useSystem();
const example = readFileSync(new URL('../../../../docs/examples/people.csv', import.meta.url), 'utf8');
const csv = { 'content-type': 'text/csv' };
const humans = async (admin: Actor) =>
  (await admin.ok<Page<Principal>>('GET', '/principals?kind=human')).items;

test('a dry run reports what the import then does, and a second import changes nothing', async () => {
  const tenant = await system.tenant();
  const { admin } = tenant;
  const known = await tenant.principal('controller', { roles: ['legal'] });
  const send = (query = '') =>
    admin.ok<ImportReport>('POST', `/principals/import${query}`, Buffer.from(example, 'latin1'), csv);

  const rehearsed = await send('?dryRun=true');
  expect(rehearsed).toMatchObject({
    dryRun: true,
    created: 3,
    updated: 1,
    warnings: [expect.stringContaining('Windows-1252')],
  });
  expect(rehearsed.items.map(({ line, id }) => [line, id])).toEqual([
    [2, null],
    [3, null],
    [4, null],
    [5, known.id],
  ]);
  expect(rehearsed.items[3]?.changes).toContainEqual({
    path: 'roles',
    before: ['legal'],
    after: ['finance'],
  });
  expect(await humans(admin)).toMatchObject([{ roles: ['legal'] }]);

  const { items } = await send();
  expect(items.map(({ changes }) => changes)).toEqual(rehearsed.items.map(({ changes }) => changes));
  const [engineer, lead, director] = items.map(({ id }) => id);
  expect(await humans(admin)).toMatchObject([
    { id: known.id, roles: ['finance'], manager: director },
    { id: engineer, email: 'engineer@example.com', manager: lead },
    { id: lead, roles: ['developer', 'sre'], manager: director },
    { id: director, manager: null, attributes: { department: 'Direction générale', employeeId: 'E-001' } },
  ]);
  expect(await send()).toMatchObject({ created: 0, updated: 0, unchanged: 4, items: [] });
  expect((await tenant.events()).filter(({ type }) => type === principalEvents.updated.type)).toMatchObject([
    { subject: known.id, data: { rolesLost: ['legal'] } },
  ]);
});

test('one bad row stops them all, and only its own error quotes it', async () => {
  const { admin } = await system.tenant();
  const { detail, errors } = await admin.refused(
    'validation',
    'POST',
    '/principals/import',
    `${example}intern,,,nobody,,\n`,
    csv,
  );
  expect(detail).toMatch(/^Line 6: the manager is not .* Nothing was imported\.$/);
  expect(detail).not.toContain('nobody');
  expect(errors).toEqual([{ line: 6, field: 'manager', message: expect.stringContaining('"nobody"') }]);
  expect(await humans(admin)).toEqual([]);
});

test('a file cannot leave the tenant without an admin, and only an admin sends one', async () => {
  const tenant = await system.tenant();
  const ann = await tenant.principal('ann', { roles: ['admin'] });
  await ann.ok('PATCH', `/principals/${tenant.admin.id}`, { active: false });
  await ann.refused('conflict', 'POST', '/principals/import', 'name,roles\nann,', csv);
  const handover = 'name,roles\nann,auditor\nbob,admin';
  expect(await ann.ok('POST', '/principals/import', handover, csv)).toMatchObject({ created: 1, updated: 1 });
  await ann.refused('forbidden', 'POST', '/principals/import?dryRun=true', example, csv);
});

test('a file at the body limit is imported, and a longer one is refused', async () => {
  const { admin } = await system.tenant();
  const row = (n: number) =>
    `person-${n},person-${n}@example.com,staff,${n === 2999 ? '' : `E${n + 1}`},Operations,E${n}\n`;
  const file =
    `name,email,roles,manager,department,employee id\n${Array.from({ length: 3000 }, (_, n) => row(n)).join('')}`.padEnd(
      limits.bodyBytes,
      '\n',
    );
  await admin.refused('too-large', 'POST', '/principals/import', `${file}\n`, csv);
  expect(await admin.ok('POST', '/principals/import', file, csv)).toMatchObject({ created: 3000 });
  expect(await admin.ok('GET', '/principals?name=person-2998')).toMatchObject({
    items: [{ manager: expect.any(String) }],
  });
});
