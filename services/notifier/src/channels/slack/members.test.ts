import { eventually } from '@countersign/test-kit';
import { beforeAll, describe, test } from 'vitest';
import { Office } from '../../../test/office.ts';
import { SlackOffice } from '../../../test/slack-office.ts';
import { slack, systemWithFakes } from '../../../test/world.ts';

beforeAll(systemWithFakes);

const members = async ({ admin }) =>
  (await admin.ok('GET', '/channels/slack/members')).items.map(({ slackUser }) => slackUser).sort();
const pair = (principal, slackUser) => ({ items: [{ principal, slackUser }] });
const settingsOf = ({ botToken, signingSecret }) => ({ botToken, signingSecret });

describe.concurrent('Slack members', () => {
  test('a token that Slack refuses is not saved, and nobody is mapped before there is one', async ({
    expect,
  }) => {
    const { admin } = await Office.open();
    const wrong = { botToken: 'xoxb-unknown', signingSecret: 'any-secret' };
    expect((await admin.refused('validation', 'PUT', '/channels/slack', wrong)).detail).toContain(
      'invalid_auth',
    );
    await admin.refused('not-found', 'POST', '/channels/slack/members', pair('ann', 'U0ANN'));
  });

  test('a matching address suggests a mapping, and gives nobody a vote', async ({ expect }) => {
    const office = await Office.open();
    const { admin, ann, cy } = office;
    const app = await SlackOffice.connect(office);
    app.workspace.members.set(ann.email, 'U0ANN').set(cy.email, 'U0CY');
    const { items } = await admin.ok('GET', '/channels/slack/suggestions');
    expect(items).toEqual([{ principal: cy.id, slackUser: 'U0CY' }]);

    const request = await office.submit();
    await app.click(cy, await app.messageTo(ann), 'approve');
    expect((await office.read(request)).votes).toEqual([]);
    await admin.ok('POST', '/channels/slack/members', { items });
    await app.click(cy, await app.messageTo(ann), 'approve');
    expect((await office.read(request)).votes).toMatchObject([{ voter: cy.id }]);

    app.workspace.mishaps.push(
      ...Array.from({ length: 9 }, () => ({ status: 429, headers: { 'retry-after': '7' } })),
    );
    expect((await admin.refused('rate-limited', 'GET', '/channels/slack/suggestions')).retryAfter).toBe(7);
  });

  test('one member is one person, who is human', async ({ expect }) => {
    const office = await Office.open();
    const { admin, ann, bob } = office;
    await SlackOffice.connect(office);
    await admin.refused('conflict', 'POST', '/channels/slack/members', pair('cy', 'U0ANN'));
    await admin.refused('validation', 'POST', '/channels/slack/members', pair(admin.id, 'U0ADMIN'));
    const twice = {
      items: ['cy', 'CY'].map((principal, index) => ({ principal, slackUser: `U0CY${index}` })),
    };
    await admin.refused('validation', 'POST', '/channels/slack/members', twice);

    await admin.ok('POST', '/channels/slack/members', pair('ann', 'U0NEW'));
    await ann.refused('forbidden', 'DELETE', `/channels/slack/members/${bob.id}`);
    await bob.ok('DELETE', `/channels/slack/members/${bob.id}`);
    expect(await members(office)).toEqual(['U0NEW']);
  });

  test('mappings outlast a new token, but not a new workspace', async ({ expect }) => {
    const office = await Office.open();
    const { workspace } = await SlackOffice.connect(office);
    await office.admin.ok('PUT', '/channels/slack', {
      ...settingsOf(workspace),
      signingSecret: 'a-new-secret',
    });
    expect(await members(office)).toEqual(['U0ANN', 'U0BOB']);
    await office.admin.ok('PUT', '/channels/slack', settingsOf(slack.newWorkspace()));
    expect(await members(office)).toEqual([]);
  });

  test('under governance, a set-up and a mapping wait for approval, and ending one does not', async ({
    expect,
  }) => {
    const office = await Office.open();
    const { admin, ann, bob } = office;
    const stages = [{ name: 'security', approvers: { users: ['ann'] } }];
    await office.tenant.policy('access', { match: { action: 'countersign.token.issue' }, stages });
    const deferred = async (...call) => {
      const { status, body } = await admin.send(...call);
      expect(status).toBe(202);
      return body;
    };
    const outcome = async (request) => {
      await office.approve(ann, request);
      return eventually(
        'it has run',
        async () => /completed|failed/.exec((await office.read(request)).state)?.[0],
      );
    };

    const settings = settingsOf(slack.newWorkspace());
    const setUp = await deferred('PUT', '/channels/slack', settings);
    expect(JSON.stringify(setUp)).not.toMatch(new RegExp(Object.values(settings).join('|')));
    expect((await admin.ok('GET', '/channels')).items).toEqual([]);
    expect(await outcome(setUp)).toBe('completed');

    const first = await deferred('POST', '/channels/slack/members', pair('bob', 'U0BOB'));
    const rival = await deferred('POST', '/channels/slack/members', pair('bob', 'U0RIVAL'));
    expect(first.content.preview).toBe('U0BOB votes as bob');
    expect(await members(office)).toEqual([]);
    expect([await outcome(first), await outcome(rival)]).toEqual(['completed', 'failed']);
    expect(await members(office)).toEqual(['U0BOB']);

    expect((await admin.send('DELETE', `/channels/slack/members/${bob.id}`)).status).toBe(204);
  });

  test('erasure forgets the mapping and the preferences, and the log shows "erased"', async ({ expect }) => {
    const office = await Office.open();
    const { system, admin, ann } = office;
    await SlackOffice.connect(office);
    await ann.ok('PUT', '/me/notifications', { channels: ['slack', 'email'] });
    await office.submit();
    await office.ended(2, { recipient: ann.id, recipientName: 'ann' });
    const keptAnswer = async () =>
      JSON.stringify(
        (await admin.send('POST', '/channels/slack/test', { to: 'ann' }, { 'idempotency-key': 'once' })).body,
      );
    expect(await keptAnswer()).toContain('D0ANN');

    await admin.ok('POST', `/principals/${ann.id}/erase`, {});
    await expect.poll(() => members(office)).toEqual(['U0BOB']);
    expect(await system.sql('select from notifier.preferences where principal = $1', [ann.id])).toEqual([]);
    expect(await keptAnswer()).not.toContain('D0ANN');
    const log = await office.log({ recipient: ann.id });
    expect(new Set(log.map(({ recipientName }) => recipientName))).toEqual(new Set(['erased']));
    expect(JSON.stringify(log)).not.toMatch(/ANN|ann@/);
  });
});
