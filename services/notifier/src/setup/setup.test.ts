import { beforeAll, describe, test } from 'vitest';
import { subscribe } from '../../test/endpoint.ts';
import { Office } from '../../test/office.ts';
import { SlackOffice } from '../../test/slack-office.ts';
import { systemWithFakes, twilio } from '../../test/world.ts';

beforeAll(systemWithFakes);

describe.concurrent('setting up', () => {
  test('no secret is answered, put in an event or stored in the clear', async ({ expect }) => {
    const office = await Office.open();
    const { system, tenant, admin } = office;
    const { botToken, signingSecret } = (await SlackOffice.connect(office)).workspace;
    const { accountSid, authToken } = twilio.newAccount();
    const routingKey = 'r'.repeat(32);
    const login = { username: 'countersign', password: 'hunter2-hunter2' };
    const webhook = await subscribe(office, ['request.*']);
    const answers = [
      await admin.ok('PUT', '/channels/email', { host: '127.0.0.1', from: 'cs@acme.example', login }),
      await admin.ok('PUT', '/channels/sms', { accountSid, authToken, from: '+15005550009' }),
      await admin.ok('PUT', '/channels/pagerduty', { routingKey }),
      await admin.ok('PUT', '/channels/servicenow', { url: webhook.server.url, login }),
      await admin.ok('GET', '/channels'),
      await admin.ok('GET', '/webhooks'),
    ];
    expect(answers[4].items.map(({ channel }) => channel)).toEqual([
      'email',
      'pagerduty',
      'servicenow',
      'slack',
      'sms',
    ]);

    const tables = await Promise.all(
      ['channels', 'webhooks'].map((table) =>
        system.sql(`select * from notifier.${table} where tenant_id = $1`, [tenant.id]),
      ),
    );
    const kept = [JSON.stringify(await tenant.events()), ...tables.flat().flatMap(Object.values)].join();
    expect(kept).not.toContain('hidden-path');
    for (const secret of [
      botToken,
      signingSecret,
      authToken,
      routingKey,
      login.password,
      webhook.secret.slice(6),
    ]) {
      expect(JSON.stringify(answers) + kept).not.toContain(secret);
    }
  });

  test('a channel can be tested once it is set up, and until it is removed', async ({ expect }) => {
    const office = await Office.open();
    const { admin, ann } = office;
    const tryIt = (channel, body) => admin.ok('POST', `/channels/${channel}/test`, body);
    await admin.refused('not-found', 'POST', '/channels/slack/test', {});
    const app = await SlackOffice.connect(office, 'C0MONEY');
    expect(await tryIt('slack', {})).toMatchObject({ state: 'sent', recipient: null });
    expect(await tryIt('slack', { to: 'ANN' })).toMatchObject({ state: 'sent', recipient: ann.id });
    expect(app.workspace.messages.map(({ channel }) => channel)).toEqual(['C0MONEY', 'D0ANN']);
    expect(await tryIt('email', {})).toMatchObject({
      state: 'skipped',
      lastError: 'The recipient has no e-mail address.',
    });
    await admin.refused('not-found', 'POST', '/channels/email/test', { to: 'nobody' });

    await admin.ok('DELETE', '/channels/slack');
    await admin.refused('not-found', 'POST', '/channels/slack/test', {});
    expect((await admin.ok('GET', '/channels/slack/members')).items).toEqual([]);
  });

  test('a tenant rewords a message, and cannot hide its facts', async ({ expect }) => {
    const office = await Office.open({ stage: { approvers: { users: ['ann'] } } });
    const { admin, ann } = office;
    const wrong = await admin.refused('validation', 'PUT', '/templates/stage-opened', {
      subject: '{{ticket}}',
      body: 'Hi',
    });
    expect(wrong.detail).toContain('subject holds {{ticket}}, which is not one of: recipient, title');

    await admin.ok('PUT', '/templates/stage-opened', {
      subject: 'Freigabe: {{ title }}',
      body: 'Hallo {{recipient}}, <b>{{requester}}</b> fragt.',
    });
    const request = await office.submit({ title: '{{recipient}} $&' });
    const mail = await office.mail(ann, 'stage-opened');
    expect(mail.subject).toBe('Freigabe: {{recipient}} $&');
    expect(mail.html).toContain('Hallo ann, &lt;b&gt;rae&lt;/b&gt; fragt.');
    expect(mail.text).toContain(request.digest);

    const custom = async () =>
      (await admin.ok('GET', '/templates')).items.filter((each) => each.custom).length;
    expect(await custom()).toBe(1);
    await admin.ok('DELETE', '/templates/stage-opened');
    expect(await custom()).toBe(0);
  });

  test('retention removes old deliveries that are over, and no others', async ({ expect }) => {
    const office = await Office.open({ stage: { approvers: { users: ['ann'] } } });
    const { system, tenant, admin } = office;
    const paused = await subscribe(office, ['request.submitted']);
    await admin.ok('PATCH', `/webhooks/${paused.id}`, { paused: true });
    await office.submit();
    await office.ended(1, { channel: 'email' });
    await system.sql(
      `update notifier.deliveries set created_at = now() - interval '91 days' where tenant_id = $1`,
      [tenant.id],
    );
    await admin.ok('POST', '/channels/email/test', { to: 'ann' });

    await admin.ok('POST', '/admin/retention/run', {});
    await expect
      .poll(async () => (await office.log()).map(({ occasion }) => occasion))
      .toEqual(['event', 'test']);
  });
});
