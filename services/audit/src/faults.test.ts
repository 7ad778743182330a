import { readFileSync } from 'node:fs';
import { connect } from 'node:net';
import type { Leaf, Receipt, RequestView, TrustFile } from '@countersign/contracts';
import { eventually, type TestTenant, useSystem } from '@countersign/test-kit';
import { verifyReceipt } from '@countersign/verifier';
import { connect as connectToNats, credsAuthenticator } from 'nats';
import pg from 'pg';
import { expect, onTestFinished, test } from 'vitest';
import { caughtUp, someEvents } from '../test/fixtures.ts';

const system = useSystem({ services: ['gateway', 'policy', 'voting', 'audit'] });

async function submit() {
  const tenant = await system.tenant();
  const ann = await tenant.principal('ann');
  await tenant.policy('pay', {
    match: { action: 'pay' },
    stages: [{ name: 'ok', approvers: { users: ['ann'] } }],
  });
  const { id } = await tenant.admin.ok<RequestView>('POST', '/requests', { action: 'pay', title: 'Pay' });
  const trust = await ann.ok<TrustFile>('GET', '/audit/trust');
  return { tenant, ann, path: `/requests/${id}`, trust };
}

async function holdUpAppends(tenant: TestTenant) {
  await caughtUp(system, tenant);
  const blocker = new pg.Client(system.postgres.url);
  onTestFinished(() => blocker.end());
  await blocker.connect();
  await blocker.query('begin');
  await blocker.query('select from audit.frontiers where tenant_id = $1 for update', [tenant.id]);
  return () => blocker.query('rollback');
}

test('a vote is logged although its client hangs up without reading the answer', async () => {
  const { tenant, ann, path } = await submit();
  const body = JSON.stringify({ decision: 'approve' });
  const headers = [`authorization: Bearer ${ann.token}`, 'content-type: application/json', 'host: localhost'];
  const socket = connect(Number(new URL(system.url).port), '127.0.0.1').pause();
  socket.write(
    [`POST /api/v1${path}/votes HTTP/1.1`, ...headers, `content-length: ${body.length}`, '', body].join(
      '\r\n',
    ),
  );
  await tenant.admin.ok('GET', `${path}?wait=30s`);
  socket.resetAndDestroy();

  const voted = await eventually('the vote is a leaf', async () => {
    const { items } = await tenant.admin.ok<{ items: Leaf[] }>('GET', '/audit/leaves');
    return items
      .map(({ data }) => JSON.parse(atob(data)))
      .find(({ type }) => type === 'countersign.request.voted.v1');
  });
  expect(voted).toMatchObject({ actorid: ann.id, data: { voter: ann.id, decision: 'approve' } });
});

test('what happens while the service is down is logged when it returns, under the same key', async () => {
  const { ann, path, trust } = await submit();
  await system.stopService('audit');
  await ann.ok('POST', `${path}/votes`, { decision: 'approve' });
  await ann.refused('unavailable', 'GET', `${path}/receipt`);

  await Promise.all([system.startService('audit'), system.startService('audit')]);
  expect(await verifyReceipt(await ann.ok('GET', `${path}/receipt`), trust)).toMatchObject({
    state: 'approved',
  });
});

test('a receipt waits for a log that is behind', async () => {
  const { tenant, ann, path, trust } = await submit();
  const release = await holdUpAppends(tenant);

  await ann.ok('POST', `${path}/votes`, { decision: 'approve' });
  const receipt = ann.ok<Receipt>('GET', `${path}/receipt`);
  await eventually(
    'an append is held up',
    async () => (await system.sql('select from pg_locks where not granted')).length,
  );
  expect(await Promise.race([receipt, ann.ok('GET', '/audit/checkpoint')])).toBeTypeOf('string');

  await release();
  expect(await verifyReceipt(await receipt, trust)).toMatchObject({ state: 'approved' });
});

test("one tenant's burst does not stall another's log, and is itself logged exactly once", async () => {
  const [busy, quiet] = [await system.tenant(), await system.tenant()];
  const release = await holdUpAppends(busy);
  const authenticator = credsAuthenticator(readFileSync(await system.nats.credsFor('burst')));
  const nats = await connectToNats({ servers: system.nats.url, authenticator });
  // More than a consumer keeps in hand for one tenant, and the first thousand come twice.
  const burst = someEvents(busy, 5000).map((event, index) => ({
    ...event,
    time: new Date(index).toISOString(),
  }));
  for (const event of [...burst, ...burst.slice(0, 1000)])
    nats.publish(`cs.event.${busy.id}.test.happened`, JSON.stringify(event));
  await nats.jetstream().publish(`cs.event.${busy.id}.test.happened`, JSON.stringify(burst[0]));
  await nats.close();
  const logged = async () =>
    (await system.sql(`select from audit.leaves where tenant_id = $1 and type = 'test.happened'`, [busy.id]))
      .length;

  await quiet.principal('ann');
  await caughtUp(system, quiet);
  expect(await logged()).toBe(0);

  await release();
  await eventually('the burst is logged', async () => (await logged()) >= burst.length);
  expect(await logged()).toBe(burst.length);
});
