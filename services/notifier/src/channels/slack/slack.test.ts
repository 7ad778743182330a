import { beforeAll, describe, test } from 'vitest';
import { buttonsOf, textsOf } from '../../../test/fake-slack.ts';
import { Office, only } from '../../../test/office.ts';
import { memberOf, SlackOffice } from '../../../test/slack-office.ts';
import { publicUrl, systemWithFakes } from '../../../test/world.ts';

beforeAll(systemWithFakes);

async function open({ sharedChannel, ...options } = {}) {
  const office = await Office.open({ unlisted: true, ...options });
  const { system, tenant, admin, rae, ann, bob, cy } = office;
  return {
    system,
    tenant,
    admin,
    rae,
    ann,
    bob,
    cy,
    office,
    app: await SlackOffice.connect(office, sharedChannel),
  };
}

const actions = (message) => buttonsOf(message).map(({ action_id }) => action_id);

describe.concurrent('Slack', () => {
  test('a click is an attested vote, and every message follows the count until it loses its buttons', async ({
    expect,
  }) => {
    const { office, app, ann, bob } = await open({
      stage: { quorum: 2, channels: ['slack'] },
      sharedChannel: 'C0MONEY',
    });
    const request = await office.submit({ payload: { amount: 5000 } });
    const [anns, bobs, shared] = await Promise.all(
      [ann, bob, 'C0MONEY'].map((place) => app.messageTo(place)),
    );
    expect(actions(anns)).toEqual(['approve', 'reject', 'ask', 'open']);
    expect(textsOf(anns)).toEqual(
      expect.arrayContaining([
        'Approval needed: Pay invoice 1234',
        `Digest\n${request.digest}`,
        '{\n  "amount": 5000\n}',
      ]),
    );
    const needed = (message) =>
      textsOf(message)
        .find((text) => text.startsWith('Still needed'))
        ?.slice(13)
        .split(', ')
        .sort();
    expect(needed(anns)).toEqual(['ann', 'bob', 'cy']);

    expect((await app.click(ann, anns, 'approve')).status).toBe(200);
    expect((await office.read(request)).votes).toMatchObject([
      {
        voter: ann.id,
        digest: request.digest,
        attested: true,
        counted: true,
        channel: 'slack',
        message: `D0ANN:${anns.ts}`,
      },
    ]);
    await expect
      .poll(() => [actions(anns), needed(bobs), needed(shared)])
      .toEqual([[], ['bob', 'cy'], ['bob', 'cy']]);
    expect(textsOf(bobs)).toContain('Votes\nann approved');

    await app.click(bob, shared, 'approve');
    expect((await office.read(request)).state).toBe('approved');
    await expect
      .poll(() => [anns, bobs, shared].map((message) => [message.text, actions(message)]))
      .toEqual(Array.from({ length: 3 }, () => ['Request approved: Pay invoice 1234', []]));
  });

  test('one person by command line and Slack is one vote, and two people by Slack are two', async ({
    expect,
  }) => {
    const { office, app, ann, bob } = await open({ stage: { quorum: 2 } });
    const request = await office.submit();
    const [anns, bobs] = structuredClone(await Promise.all([app.messageTo(ann), app.messageTo(bob)]));
    await ann.ok('POST', `/approvals/${request.id}/approve`, { channel: 'cli' });
    await app.click(ann, anns, 'approve');
    expect(await office.read(request)).toMatchObject({
      state: 'pending',
      votes: [{ voter: ann.id, channel: 'cli' }],
    });
    await app.click(bob, bobs, 'approve');
    expect((await office.read(request)).state).toBe('approved');
  });

  test("a second click on one stage's button does not approve the next stage", async ({ expect }) => {
    const laterStages = [{ name: 'treasury', approvers: { roles: ['finance'] } }];
    const { office, app, ann, bob } = await open({ laterStages });
    const request = await office.submit();
    const bobs = structuredClone(await app.messageTo(bob));
    await office.approve(ann, request);
    await app.click(bob, bobs, 'approve');
    expect(await office.read(request)).toMatchObject({ state: 'pending', votes: [{ voter: ann.id }] });
    expect(only(app.workspace.whispers).text).toMatch(/^Your approval was not counted/);
  });

  test('an edit takes the buttons away, and a click on what was shown before counts for nothing', async ({
    expect,
  }) => {
    const { office, app, ann, rae } = await open();
    const request = await office.submit();
    const first = await app.messageTo(ann);
    const asShown = structuredClone(first);
    await rae.ok('PATCH', `/requests/${request.id}`, { title: 'Pay somebody else' });
    await app.click(ann, asShown, 'approve');
    expect(await office.read(request)).toMatchObject({ state: 'pending', votes: [] });
    expect(only(app.workspace.whispers).text).toContain('is not that of the request');
    await expect.poll(() => [first.text, actions(first)]).toEqual(['This request has changed', []]);

    await app.click(ann, await app.messageTo(ann, 1), 'approve');
    expect((await office.read(request)).state).toBe('approved');
  });

  test('Reject asks for the reason, and the others see it', async ({ expect }) => {
    const { office, app, ann, bob } = await open();
    const request = await office.submit();
    const [anns, bobs] = await Promise.all([app.messageTo(ann), app.messageTo(bob)]);
    await app.click(ann, anns, 'reject');
    expect((await app.fillIn(ann, ' ')()).body).toMatchObject({
      response_action: 'errors',
      errors: { remark: expect.stringContaining('blank') },
    });
    expect((await office.read(request)).state).toBe('pending');

    expect((await app.fillIn(ann, 'Wrong account')()).body).toEqual({ response_action: 'clear' });
    expect(await office.read(request)).toMatchObject({
      state: 'rejected',
      votes: [{ reason: 'Wrong account', channel: 'slack', message: `D0ANN:${anns.ts}` }],
    });
    await expect.poll(() => textsOf(bobs)).toContain('Wrong account');
  });

  test('a member whose mapping has ended or moved sees no later vote or reason', async ({ expect }) => {
    const { office, app, admin, ann, bob, cy } = await open();
    const map = (...pairs) =>
      admin.ok('POST', '/channels/slack/members', {
        items: pairs.map(([principal, slackUser]) => ({ principal, slackUser })),
      });
    await map(['cy', memberOf(cy)]);
    const request = await office.submit();
    await office.ended(3, { channel: 'slack', state: 'sent' });
    const messages = await Promise.all([ann, bob, cy].map((person) => app.messageTo(person)));
    await admin.ok('DELETE', `/channels/slack/members/${ann.id}`);
    await map(['bob', 'U0OTHER'], ['cy', memberOf(cy)]);

    await cy.ok('POST', `/approvals/${request.id}/reject`, { reason: 'Wrong account' });
    await office.ended(1, { occasion: 'updated', recipient: cy.id });
    await office.ended(1, { occasion: 'settled', recipient: bob.id });
    await office.ended(1);
    expect(messages.map((message) => textsOf(message).includes('Wrong account'))).toEqual([
      false,
      false,
      true,
    ]);
  });

  test('Ask puts one question, however often Slack repeats it, and its words are no vote', async ({
    expect,
  }) => {
    const { office, app, ann } = await open();
    const request = await office.submit();
    await app.click(ann, await app.messageTo(ann), 'ask');
    const submit = app.fillIn(ann, '/approve :+1: LGTM');
    expect([(await submit()).body, (await submit()).body]).toEqual([
      { response_action: 'clear' },
      { response_action: 'clear' },
    ]);
    expect(await office.read(request)).toMatchObject({
      state: 'pending',
      votes: [],
      openQuestions: [{ author: ann.id, text: '/approve :+1: LGTM' }],
    });
  });

  test('a stage that needs a signature links to the console', async ({ expect }) => {
    const { office, app, ann } = await open({ stage: { signature: 'required' } });
    const request = await office.submit();
    expect(buttonsOf(await app.messageTo(ann))).toMatchObject([
      { action_id: 'open', url: `${publicUrl}/requests/${request.id}` },
      { action_id: 'ask' },
    ]);
    expect(await app.click(ann, await app.messageTo(ann), 'open')).toMatchObject({ status: 200, body: {} });
  });

  test('a click counts only if it is signed, fresh, from the workspace and by an active, mapped approver', async ({
    expect,
  }) => {
    const { office, app, system, tenant, admin, ann, bob, cy } = await open();
    const request = await office.submit();
    const message = structuredClone(await app.messageTo(ann));
    const click = async (person, forgery = {}) => (await app.click(person, message, 'approve', forgery)).code;
    expect(await click(ann, { secret: 'another secret' })).toBe('unauthenticated');
    expect(await click(ann, { ageSeconds: 400 })).toBe('unauthenticated');
    expect(await click(ann, { ageSeconds: -400 })).toBe('unauthenticated');
    expect(await click(ann, { team: 'T0OTHER' })).toBe('forbidden');
    await admin.refused('unauthenticated', 'POST', `/callbacks/slack/${tenant.id}`, 'payload={}');

    await click(cy);
    await admin.ok('PATCH', `/principals/${bob.id}`, { active: false });
    await click(bob);
    expect(app.workspace.whispers).toEqual(
      [cy, bob].map((person) => ({
        user: memberOf(person),
        text: expect.stringContaining('not mapped to an active person'),
      })),
    );
    await system.operator.ok('POST', `/admin/tenants/${tenant.id}/suspend`, {});
    await click(ann);
    await system.operator.ok('POST', `/admin/tenants/${tenant.id}/resume`, {});
    await admin.ok('PATCH', `/principals/${ann.id}`, { roles: [] });
    await click(ann);
    expect((await office.read(request)).votes).toEqual([]);
  });

  test('a 10 KB reason arrives cut, marked as cut and with its buttons, and markup stays text', async ({
    expect,
  }) => {
    const { office, app, ann } = await open();
    const title = `<!channel> <script>\n*Risk* & <https://elsewhere.example|more> ${'🙂'.repeat(200)}`;
    await office.submit({ title, reasoning: 'Because. '.repeat(1200) });
    const message = await app.messageTo(ann);
    expect(actions(message)).toEqual(['approve', 'reject', 'ask', 'open']);
    expect(textsOf(message).find((text) => text.startsWith('Because.'))).toMatch(/^.{2994} \[cut]$/);
    expect(textsOf(message)[0]).toMatch(/^Approval needed: <!channel> <script> \*Risk\*.*🙂 \[cut\]$/u);
    expect(message.text).toContain('&lt;!channel&gt; &lt;script&gt; *Risk* &amp; &lt;https');
    expect(textsOf(message, 'mrkdwn')).toEqual(['*Reasoning*']);
  });

  test.for([
    [
      'a permanent error with HTTP 200 is not retried',
      { json: { ok: false, error: 'channel_not_found' } },
      'failed',
      1,
    ],
    ['a passing error with HTTP 200 is retried', { json: { ok: false, error: 'internal_error' } }, 'sent', 2],
    ['a 429 is retried', { status: 429, headers: { 'retry-after': '1' } }, 'sent', 2],
  ])('%s', async ([, mishap, state, attempts], { expect }) => {
    const { office, app, ann } = await open({ stage: { approvers: { users: ['ann'] } } });
    app.workspace.mishaps.push(mishap);
    await office.submit();
    const lastError = state === 'failed' ? 'Slack answered channel_not_found.' : null;
    expect(await office.ended(1)).toMatchObject([
      { channel: 'slack', recipient: ann.id, tier: 0, state, attempts, lastError },
    ]);
  });
});
