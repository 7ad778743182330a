import { once } from 'node:events';
import { createServer } from 'node:http';
import { type Actor, useSystem } from '@countersign/test-kit';
import { expect, onTestFinished, test } from 'vitest';

const system = useSystem();

const lettersOf = async (admin: Actor) => (await admin.ok('GET', '/admin/dead-letters')).items;
const pathOf = ({ service, id }: { service: string; id: string }) => `/admin/dead-letters/${service}/${id}`;

test('an event that a service keeps failing on is listed, and is replayed or discarded', async () => {
  const [{ admin, id }, other] = await Promise.all([system.tenant(), system.tenant()]);
  const mend = async () => {
    await system.sql('alter table audit.leaves drop constraint if exists broken');
  };
  onTestFinished(mend);
  await system.sql(
    `alter table audit.leaves add constraint broken check (tenant_id <> '${id}' or type <> 'lease.granted')`,
  );
  for (const door of ['front', 'back'])
    await admin.ok('POST', '/locks', { resources: [{ type: 'door', id: door }] });

  await expect.poll(() => lettersOf(admin)).toHaveLength(2);
  const [replayed, discarded] = await lettersOf(admin);
  expect(replayed).toMatchObject({
    service: 'audit',
    attempts: 5,
    reason: expect.stringContaining('broken'),
  });
  expect(await lettersOf(other.admin)).toEqual([]);
  await other.admin.refused('not-found', 'DELETE', pathOf(replayed));
  await admin.refused('conflict', 'POST', `${pathOf(replayed)}/replay`);

  await mend();
  await admin.ok('POST', `${pathOf(replayed)}/replay`);
  await admin.ok('DELETE', pathOf(discarded));
  expect(await lettersOf(admin)).toEqual([]);
  const logged = await admin.ok('GET', '/admin/audit-log?type=lease.granted');
  expect(logged.items.map(({ event }) => event)).toEqual([JSON.parse(replayed.message)]);
});

test("a webhook's failed deliveries are in the same list", async () => {
  const { admin } = await system.tenant();
  let status = 400;
  const accepted: unknown[] = [];
  const endpoint = createServer((request, response) => {
    if (status === 200) accepted.push(request.headers['webhook-id']);
    response.writeHead(status).end();
  }).listen(0, '127.0.0.1');
  onTestFinished(() => void endpoint.close());
  await once(endpoint, 'listening');
  await admin.ok('POST', '/webhooks', {
    url: `http://127.0.0.1:${endpoint.address().port}`,
    events: ['lease.granted'],
  });
  for (const door of ['front', 'back'])
    await admin.ok('POST', '/locks', { resources: [{ type: 'door', id: door }] });

  await expect.poll(() => lettersOf(admin)).toMatchObject([{ service: 'notifier' }, { service: 'notifier' }]);
  const [replayed, discarded] = await lettersOf(admin);
  status = 200;
  await admin.ok('DELETE', pathOf(discarded));
  await admin.ok('POST', `${pathOf(replayed)}/replay`);
  await expect.poll(() => accepted).toHaveLength(1);
  expect(await lettersOf(admin)).toEqual([]);
});
