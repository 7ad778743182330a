import { once } from 'node:events';
import { createServer } from 'node:net';
import { Egress, internalContext } from '@countersign/runtime';
import { eventually, useSystem } from '@countersign/test-kit';
import { afterAll, expect, onTestFinished, test, vi } from 'vitest';
import { subscribe } from '../../test/endpoint.ts';
import { Loopback } from '../../test/loopback.ts';
import { startMailServer } from '../../test/mail-server.ts';
import { Office } from '../../test/office.ts';
import { OnEvents } from './on-events.ts';

const relay = await startMailServer({ disabledCommands: ['STARTTLS', 'AUTH'] });
afterAll(() => relay.close());

const system = useSystem({
  services: ['gateway', 'policy', 'voting', 'notifier'],
  env: { SMTP_URL: `smtp://127.0.0.1:${relay.port}` },
});

const onlyAnn = { approvers: { users: ['ann'] } };
const submitted = ['request.submitted'];
const idsOf = ({ server }) => server.received.map(({ headers }) => headers['webhook-id']);

test("mail goes to the operator's server, and an event that comes again sends nothing twice", async () => {
  const office = await Office.open({ system, stage: onlyAnn });
  const endpoint = await subscribe(office, submitted);
  await office.submit();
  const sent = await office.ended(2);

  const events = await office.tenant.events();
  const again = {
    ...internalContext(office.tenant.id),
    consumer: 'deliveries',
    events: [...events, ...events],
  };
  await system.replica('notifier').get(OnEvents).handle(again);
  expect(await office.log()).toEqual(sent);
  expect([relay.received.map(({ envelope }) => envelope), idsOf(endpoint).length]).toEqual([
    [[office.ann.email]],
    1,
  ]);
});

test('a restart loses nothing: what was in flight, what waited for a retry, or what happened meanwhile', async () => {
  const office = await Office.open({ system, unlisted: true });
  const endpoints = [
    await subscribe(office, submitted, 'hang'),
    await subscribe(office, submitted, { status: 500 }),
  ];
  await office.submit();
  await Promise.all(endpoints.map((endpoint) => endpoint.posts(1)));
  await system.stopService('notifier');
  await office.submit();
  await system.startService('notifier');

  expect((await office.ended(4)).map(({ state }) => state)).toEqual(['sent', 'sent', 'sent', 'sent']);
  expect(endpoints.map((endpoint) => new Set(idsOf(endpoint)).size)).toEqual([2, 2]);
});

test("a dead replica's lane is taken over when its lease lapses, and not before", async () => {
  const office = await Office.open({ system, unlisted: true });
  const [held, other] = [await subscribe(office, submitted), await subscribe(office, submitted)];
  await system.sql(
    `insert into notifier.lanes (tenant_id, name, holder, held_until, due_at)
     values ($1, $2, gen_random_uuid(), now() + interval '1 h', now() + interval '1 h')`,
    [office.tenant.id, held.id],
  );
  await office.submit();
  await office.ended(1, { webhook: other.id });
  expect(idsOf(held)).toEqual([]);

  await system.sql('update notifier.lanes set held_until = now(), due_at = now() where name = $1', [held.id]);
  expect(await office.ended(1, { webhook: held.id })).toMatchObject([{ state: 'sent' }]);
});

test('two replicas post each event once', async () => {
  const second = await system.startService('notifier');
  onTestFinished(() => second.stop());
  const office = await Office.open({ system, unlisted: true });
  const endpoints = [await subscribe(office, submitted), await subscribe(office, submitted)];
  await Promise.all(
    [1, 2, 3, 4].map(async () => {
      for (let count = 0; count < 15; count++) await office.submit();
    }),
  );
  await office.ended(120);
  expect(endpoints.map((endpoint) => [idsOf(endpoint).length, new Set(idsOf(endpoint)).size])).toEqual([
    [60, 60],
    [60, 60],
  ]);
});

test('an outage of voting is waited out, and costs no attempt', async () => {
  const office = await Office.open({ system, stage: onlyAnn });
  relay.refusals.set(office.ann.email, [550]);
  await office.submit();
  const [{ id }] = await office.ended(1);
  await system.stopService('voting');
  await office.admin.ok('POST', `/deliveries/${id}/replay`, {});
  await eventually('it has met the outage', async () =>
    (await office.log())[0].lastError.includes('unavailable'),
  );
  await system.startService('voting');
  expect(await office.ended(1)).toMatchObject([{ state: 'sent', attempts: 2 }]);
});

test('every address that a tenant sets is checked when it is saved, and again when it is dialled', async () => {
  // The system allows 127.0.0.1 alone, so 127.0.0.2 stands for the rest of the operator's network.
  const web = await Loopback.start(() => ({}), '127.0.0.2');
  const mail = createServer((socket) => socket.destroy());
  const dialled = vi.fn();
  await once(mail.on('connection', dialled).listen(0, '127.0.0.2'), 'listening');
  const resolve = vi.spyOn(system.replica('notifier').get(Egress), 'resolve');
  onTestFinished(() => [resolve.mockRestore(), web.close(), mail.close()]);

  const { admin } = await Office.open({ system });
  const url = `http://inside.test:${new URL(web.url).port}`;
  const login = { username: 'countersign', password: 'secret' };
  const settings = [
    ['POST', '/webhooks', { url, events: submitted }],
    ['PUT', '/channels/servicenow', { url, login }],
    ['PUT', '/channels/email', { host: 'inside.test', port: mail.address().port, from: 'cs@acme.example' }],
  ];
  resolve.mockResolvedValue(['127.0.0.1']);
  const [webhook] = await Promise.all(settings.map((call) => admin.ok(...call)));

  resolve.mockResolvedValue(['127.0.0.2']);
  for (const call of [...settings, ['PATCH', `/webhooks/${webhook.id}`, { url: web.url }]]) {
    expect((await admin.refused('validation', ...call)).detail).toContain('COUNTERSIGN_EGRESS_ALLOW');
  }
  const tests = [
    [`/webhooks/${webhook.id}/test`, {}],
    ['/channels/servicenow/test', {}],
    ['/channels/email/test', { to: 'ann' }],
  ];
  for (const [path, body] of tests) {
    expect(await admin.ok('POST', path, body)).toMatchObject({
      state: 'failed',
      lastError: expect.stringContaining('is a private address'),
    });
  }
  expect([web.connections, dialled.mock.calls.length]).toEqual([0, 0]);
});
