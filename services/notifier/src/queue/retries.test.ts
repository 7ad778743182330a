import { beforeAll, describe, test } from 'vitest';
import { subscribe, verified } from '../../test/endpoint.ts';
import { Office } from '../../test/office.ts';
import { SlackOffice } from '../../test/slack-office.ts';
import { systemWithFakes, twilio } from '../../test/world.ts';

beforeAll(systemWithFakes);

const open = () => Office.open({ unlisted: true });
const submitted = ['request.submitted'];
const always = (behaviour) => Array.from({ length: 500 }, () => behaviour);

describe.concurrent('retries', () => {
  test('a call that Slack never answers is given up, and made again', async ({ expect }) => {
    const office = await Office.open({ unlisted: true, stage: { approvers: { users: ['ann'] } } });
    const { workspace } = await SlackOffice.connect(office);
    workspace.mishaps.push('hang');
    await office.submit();
    await expect.poll(() => workspace.mishaps).toEqual([]);
    expect(await office.ended(1)).toMatchObject([{ channel: 'slack', state: 'sent', attempts: 2 }]);
  });

  test('a test that Twilio never answers says so, and is neither retried nor a dead letter', async ({
    expect,
  }) => {
    const { admin, ann } = await open();
    const { accountSid, authToken, mishaps } = twilio.newAccount();
    await admin.ok('PATCH', `/principals/${ann.id}`, { phone: '+15005550006' });
    await admin.ok('PUT', '/channels/sms', { accountSid, authToken, from: '+15005550009' });
    mishaps.push('hang');
    expect(await admin.ok('POST', '/channels/sms/test', { to: 'ann' })).toMatchObject({
      state: 'failed',
      lastError: expect.stringContaining('did not answer in time'),
    });
    expect((await admin.ok('GET', '/admin/dead-letters')).items).toEqual([]);
    expect((await admin.ok('POST', '/channels/sms/test', { to: 'ann' })).state).toBe('sent');
  });

  test('a failure is tried again under the same id, freshly signed', async ({ expect }) => {
    const office = await open();
    const endpoint = await subscribe(office, submitted, { status: 500 }, 'drop');
    await office.submit();
    const [delivery] = await office.ended(1);
    expect(delivery).toMatchObject({ state: 'sent', attempts: 3, lastError: null });
    const posts = endpoint.server.received;
    expect(posts.map((post) => [post.headers['webhook-id'], verified(endpoint.secret, post).id])).toEqual(
      Array.from({ length: 3 }, () => [delivery.id, delivery.event.id]),
    );
    expect(new Set(posts.map(({ headers }) => headers['webhook-timestamp'])).size).toBe(3);
  });

  test('Retry-After holds back the delivery, and all else for that endpoint', async ({ expect }) => {
    const office = await open();
    const busy = await subscribe(office, submitted, { status: 429, headers: { 'retry-after': '3600' } });
    const other = await subscribe(office, submitted);
    await office.submit();
    await expect
      .poll(() => office.log({ webhook: busy.id }))
      .toMatchObject([{ lastError: 'The endpoint answered 429.' }]);
    await office.submit();
    await office.ended(2, { webhook: other.id });

    const [first, second] = await office.log({ webhook: busy.id });
    expect(Date.parse(first.nextAttemptAt) - Date.parse(first.createdAt)).toBeGreaterThanOrEqual(3_600_000);
    expect([first.attempts, second.attempts, busy.server.received.length]).toEqual([1, 0, 1]);
  });

  test("endpoints that never answer delay neither the tenant's other webhooks nor its mail", async ({
    expect,
    onTestFinished,
  }) => {
    const office = await Office.open({ stage: { approvers: { users: ['ann'] } } });
    const silent = await Promise.all(
      Array.from({ length: 20 }, () => subscribe(office, submitted, ...always('hang'))),
    );
    onTestFinished(async () => {
      await Promise.all(silent.map(({ id }) => office.admin.ok('DELETE', `/webhooks/${id}`)));
      for (const { server } of silent) server.close();
    });
    await office.submit();
    await Promise.all(silent.map((endpoint) => endpoint.posts(1)));

    const healthy = await subscribe(office, submitted);
    await office.submit();
    const others = [
      ...(await office.ended(1, { webhook: healthy.id })),
      ...(await office.ended(2, { channel: 'email' })),
    ];
    expect(others.map(({ state }) => state)).toEqual(['sent', 'sent', 'sent']);
    // An attempt that had been waited for would have left its error behind.
    expect(await office.log({ channel: 'webhook', state: 'pending', lastError: null })).toHaveLength(40);
  });

  test("a dead endpoint's deliveries end as dead letters, which can be replayed or discarded", async ({
    expect,
  }) => {
    const office = await open();
    const { system, admin, tenant } = office;
    const endpoint = await subscribe(office, submitted, ...always({ status: 503 }));
    await Promise.all([1, 2, 3, 4].map(() => office.submit()));
    await expect.poll(() => office.log()).toHaveLength(4);
    await system.sql('update notifier.deliveries set give_up_at = now() where tenant_id = $1', [tenant.id]);
    const dead = await office.ended(4);
    expect(dead).toMatchObject(
      dead.map(() => ({ state: 'failed', lastError: 'The endpoint answered 503.' })),
    );
    const letters = async () => (await admin.ok('GET', '/admin/dead-letters')).items.map(({ id }) => id);
    expect(await letters()).toEqual(dead.map(({ id }) => id));

    endpoint.mishaps.length = 0;
    await admin.ok('POST', `/deliveries/${dead[0].id}/discard`, {});
    await admin.refused('invalid-state', 'POST', `/deliveries/${dead[0].id}/discard`, {});
    await admin.ok('DELETE', `/admin/dead-letters/notifier/${dead[1].id}`);
    await admin.ok('POST', `/admin/dead-letters/notifier/${dead[2].id}/replay`, {});
    expect(await admin.ok('POST', '/deliveries/replay', { webhook: endpoint.id })).toEqual({ replayed: 1 });
    expect((await office.ended(4)).map(({ state }) => state)).toEqual([
      'discarded',
      'discarded',
      'sent',
      'sent',
    ]);
    expect(await letters()).toEqual([]);
  });

  test("a suspended tenant's deliveries wait until it is resumed, and lose no attempt and no time", async ({
    expect,
  }) => {
    const office = await Office.open({ stage: { approvers: { users: ['ann'] } } });
    const { system, tenant } = office;
    const endpoint = await subscribe(office, submitted);
    const sql = (text) => system.sql(text, [tenant.id]);
    // Resting lanes keep both deliveries queued until the tenant has been suspended.
    await system.sql(
      `insert into notifier.lanes (tenant_id, name, held_until) select $1, unnest($2::text[]), now() + interval '1 h'`,
      [tenant.id, ['email', endpoint.id]],
    );
    await office.submit();
    await expect.poll(() => office.log()).toHaveLength(2);
    await system.operator.ok('POST', `/admin/tenants/${tenant.id}/suspend`, {});
    await sql('update notifier.deliveries set give_up_at = now() where tenant_id = $1');
    await sql('update notifier.lanes set held_until = null, due_at = now() where tenant_id = $1');
    const held = { state: 'pending', attempts: 0, last_error: 'The tenant is suspended.' };
    await expect
      .poll(() => sql('select state, attempts, last_error from notifier.deliveries where tenant_id = $1'))
      .toEqual([held, held]);
    expect(endpoint.server.connections).toBe(0);

    endpoint.mishaps.push({ status: 500 });
    await system.operator.ok('POST', `/admin/tenants/${tenant.id}/resume`, {});
    expect(await office.ended(1, { channel: 'email' })).toMatchObject([{ state: 'sent', attempts: 1 }]);
    expect(await office.ended(1, { channel: 'webhook' })).toMatchObject([{ state: 'sent', attempts: 2 }]);
  });

  test('a permanent error is not retried, and holds up nothing after it', async ({ expect }) => {
    const office = await open();
    await subscribe(office, submitted, { status: 400 });
    await office.submit();
    await office.ended(1);
    await office.submit();
    expect(await office.ended(2)).toMatchObject([
      { state: 'failed', attempts: 1 },
      { state: 'sent', attempts: 1 },
    ]);
  });
});
