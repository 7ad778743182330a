import { beforeAll, describe, test } from 'vitest';
import { mailLogin, startMailServer } from '../../test/mail-server.ts';
import { Office } from '../../test/office.ts';
import { SlackOffice } from '../../test/slack-office.ts';
import { systemWithFakes } from '../../test/world.ts';

beforeAll(systemWithFakes);

const onlyAnn = { approvers: { users: ['ann'] } };
const names = (deliveries) => deliveries.map(({ recipientName }) => recipientName).sort();

describe.concurrent('who hears', () => {
  test('approvers hear when their stage opens, and when it is decided without them', async ({ expect }) => {
    const office = await Office.open({
      stage: { approvers: { users: ['ann', 'bob'] } },
      laterStages: [{ name: 'cfo', approvers: { users: ['cy'] } }],
    });
    const { rae, ann, bob, cy } = office;
    const request = await office.submit();
    expect(names(await office.ended(2))).toEqual(['ann', 'bob']);

    await office.approve(ann, request);
    expect((await office.mail(bob, 'stage-closed')).text).toContain('pay/finance has closed');
    expect((await office.mail(cy, 'stage-opened')).subject).toBe('Approval needed: Pay invoice 1234');
    await rae.ok('POST', `/requests/${request.id}/cancel`, { reason: 'Paid by card' });
    expect((await office.mail(cy, 'settled')).text).toMatch(/is now cancelled[^]*> Paid by card/);
    await office.ended(1);
    expect(names(await office.log({ state: 'sent' }))).toEqual(['ann', 'bob', 'bob', 'cy', 'cy']);
  });

  test('approvers hear at reminders and when their tier opens', async ({ expect }) => {
    const escalate = [{ approvers: { users: ['bob'] } }];
    const office = await Office.open({
      stage: { ...onlyAnn, reminders: ['200ms'], escalateEarly: true, escalate },
    });
    const request = await office.submit();
    expect((await office.mail(office.ann, 'reminded')).subject).toBe('Reminder: Pay invoice 1234');
    await office.ann.ok('POST', `/requests/${request.id}/escalate`, {});
    expect((await office.mail(office.bob, 'escalated')).subject).toBe('Escalated: Pay invoice 1234');
    expect(await office.log({ recipient: office.bob.id, occasion: 'escalated' })).toMatchObject([
      { stage: 'pay/finance', tier: 1 },
    ]);
  });

  test('a requester hears of questions, the decision and the outcome, and an asker of the answer', async ({
    expect,
  }) => {
    const office = await Office.open({ stage: onlyAnn });
    const { rae, ann } = office;
    const { id, digest } = await office.submit();
    const question = await ann.ok('POST', `/requests/${id}/questions`, { text: 'Which account?' });
    expect((await office.mail(rae, 'question')).text).toMatch(/^ann has a question[^]*> Which account\?/);
    await rae.ok('POST', `/requests/${id}/questions/${question.id}/answer`, { text: 'The usual one.' });
    expect((await office.mail(ann, 'answer')).text).toContain('> The usual one.');

    await office.approve(ann, { id });
    expect((await office.mail(rae, 'decided')).subject).toBe('Request approved: Pay invoice 1234');
    const execution = await rae.ok('POST', `/requests/${id}/executions`, { digest });
    await rae.ok('POST', `/executions/${execution.id}/complete`, { outcome: 'failed' });
    expect((await office.mail(rae, 'finished')).subject).toBe('Execution failed: Pay invoice 1234');
    const stored = await office.system.sql('select * from notifier.deliveries where request = $1', [id]);
    expect(JSON.stringify(stored)).not.toMatch(/Which account|usual one|invoice|acme/);
  });

  test('a delegate is told of the delegation, and then asked', async ({ expect }) => {
    const office = await Office.open({ stage: onlyAnn });
    const until = new Date(Date.now() + 3_600_000).toISOString();
    await office.ann.ok('POST', '/delegations', { to: 'bob', until });
    expect((await office.mail(office.bob, 'delegated')).subject).toBe('ann has delegated to you');
    await office.submit();
    expect(names(await office.ended(2, { occasion: 'stage-opened', state: 'sent' }))).toEqual(['ann', 'bob']);
  });

  test('delegates who were asked hear of a decision that was made without them, unless they voted', async ({
    expect,
  }) => {
    const office = await Office.open({ stage: { approvers: { users: ['ann', 'cy'] } } });
    const { ann, bob, cy, tenant } = office;
    const until = new Date(Date.now() + 3_600_000).toISOString();
    await tenant.principal('di', { email: 'di@acme.example' });
    await tenant.principal('ed', { email: 'ed@acme.example' });
    await ann.ok('POST', '/delegations', { to: 'bob', until });
    await bob.ok('POST', '/delegations', { to: 'di', until });
    await ann.ok('POST', '/delegations', { to: 'cy', until });
    await ann.ok('POST', '/delegations', { to: 'ed', until, actions: ['deploy'] });
    const request = await office.submit();
    expect(names(await office.ended(4, { occasion: 'stage-opened' }))).toEqual(['ann', 'bob', 'cy', 'di']);

    await office.approve(cy, request);
    const told = await office.ended(1, { occasion: 'settled' });
    expect(told.map(({ recipientName, state }) => `${recipientName} ${state}`).sort()).toEqual([
      'ann sent',
      'bob sent',
      'cy skipped',
      'di sent',
    ]);
  });

  test("whoever inherits a departed approver's seat is asked", async ({ expect }) => {
    const office = await Office.open({ stage: onlyAnn });
    await office.admin.ok('PATCH', `/principals/${office.ann.id}`, { manager: 'cy' });
    await office.submit();
    await office.admin.ok('PATCH', `/principals/${office.ann.id}`, { active: false });
    expect((await office.mail(office.cy, 'reassigned')).text).toContain('You have taken the place of ann');
  });

  test('those whom an override skips are told, though their turn had not come', async ({ expect }) => {
    const office = await Office.open({
      stage: onlyAnn,
      laterStages: [{ name: 'cfo', approvers: { users: ['cy'] } }],
    });
    const { id } = await office.submit();
    for (const name of ['root', 'toor']) {
      const admin = await office.tenant.principal(name, { roles: ['admin'] });
      await admin.ok('POST', `/requests/${id}/override`, { ticket: 'INC-7' });
    }
    for (const person of [office.ann, office.cy])
      expect((await office.mail(person, 'overridden')).text).toContain('INC-7');
  });

  test('nobody is asked about a request that was decided while their mail waited', async ({
    expect,
    onTestFinished,
  }) => {
    const [office, server] = await Promise.all([Office.open({ stage: onlyAnn }), startMailServer()]);
    onTestFinished(() => server.close());
    const { port, ca, refusals, received } = server;
    await office.admin.ok('PUT', '/channels/email', {
      host: '127.0.0.1',
      port,
      ca,
      login: mailLogin,
      from: 'cs@acme.example',
    });
    refusals.set(
      office.ann.email,
      Array.from({ length: 20 }, () => 451),
    );
    const request = await office.submit();
    await expect.poll(() => office.log()).toMatchObject([{ lastError: 'The mail server answered 451.' }]);
    await office.approve(office.ann, request);

    expect(await office.ended(1, { recipient: office.ann.id })).toMatchObject([
      { state: 'skipped', lastError: 'No answer is needed any more.' },
    ]);
    expect(received.filter(({ subject }) => subject.startsWith('Approval needed'))).toEqual([]);
  });

  test("a person's preference is followed, a tier's channels always apply, and who cannot be reached is logged", async ({
    expect,
  }) => {
    const office = await Office.open({ stage: { channels: ['slack', 'pagerduty'] } });
    const { ann, bob, cy } = office;
    await SlackOffice.connect(office);
    expect(await cy.ok('GET', '/me/notifications')).toEqual({
      channels: ['email', 'slack'],
      reachable: ['email'],
    });
    await ann.ok('PUT', '/me/notifications', { channels: ['slack'] });
    await bob.ok('PUT', '/me/notifications', { channels: ['email'] });
    await cy.ok('PUT', '/me/notifications', { channels: ['sms'] });
    await office.submit();

    const log = await office.ended(6);
    expect(
      log.map((each) => `${each.recipientName} ${each.channel}: ${each.lastError ?? each.state}`).sort(),
    ).toEqual([
      'ann slack: sent',
      'bob email: sent',
      'bob slack: sent',
      'cy email: sent',
      'cy slack: The recipient is not mapped to a Slack member.',
      'null pagerduty: The pagerduty channel is not set up.',
    ]);
  });

  test('a tenant that can reach nobody leaves no row behind', async ({ expect }) => {
    const [silent, other] = await Promise.all([Office.open({ unlisted: true }), Office.open()]);
    await silent.approve(silent.ann, await silent.submit());
    await other.submit();
    await other.ended(3);
    const rows = `select from notifier.deliveries where tenant_id = $1 union all select from notifier.processed_events where tenant_id = $1`;
    expect(await silent.system.sql(rows, [silent.tenant.id])).toEqual([]);
  });
});
