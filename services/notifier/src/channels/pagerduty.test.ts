import { beforeAll, describe, test } from 'vitest';
import { Office } from '../../test/office.ts';
import { pagerDuty, publicUrl, systemWithFakes } from '../../test/world.ts';

beforeAll(systemWithFakes);

async function open(stage = { channels: ['pagerduty'] }) {
  const office = await Office.open({ unlisted: true, stage });
  const service = pagerDuty.newService();
  await office.admin.ok('PUT', '/channels/pagerduty', { routingKey: service.routingKey });
  return { office, service, states: () => service.alerts.map((alert) => alert.open) };
}

describe.concurrent('PagerDuty', () => {
  test('an alert opens with the tier that names it, and the decision resolves it', async ({ expect }) => {
    const escalate = [{ approvers: { users: ['bob'] }, channels: ['pagerduty'] }];
    const { office, service, states } = await open({
      approvers: { users: ['ann'] },
      escalateEarly: true,
      escalate,
    });
    const request = await office.submit();
    await office.ended(1);
    expect(await office.log({ channel: 'pagerduty' })).toEqual([]);

    await office.ann.ok('POST', `/requests/${request.id}/escalate`, {});
    const [delivery] = await office.ended(1, { channel: 'pagerduty' });
    expect(delivery).toMatchObject({ state: 'sent', tier: 1, recipient: null });
    expect(service.alerts).toMatchObject([
      {
        open: true,
        dedup_key: delivery.messageId,
        payload: { summary: 'Escalated: Pay invoice 1234', custom_details: { Digest: request.digest } },
        links: [{ href: `${publicUrl}/requests/${request.id}` }],
      },
    ]);
    await office.approve(office.bob, request);
    await expect.poll(states).toEqual([false]);
  });

  test("an edit resolves the old revision's alert, and opens another", async ({ expect }) => {
    const { office, states } = await open();
    const request = await office.submit();
    await expect.poll(states).toEqual([true]);
    await office.rae.ok('PATCH', `/requests/${request.id}`, { title: 'Pay less' });
    await expect.poll(states).toEqual([false, true]);
  });

  test('a trigger whose answer was lost is still resolved, and its retry opens nothing', async ({
    expect,
  }) => {
    const { office, service, states } = await open();
    service.lostAnswers.push('drop');
    const request = await office.submit();
    await expect.poll(states).toEqual([true]);
    await office.approve(office.ann, request);
    await office.ended(2, { channel: 'pagerduty' });
    expect(states()).toEqual([false]);
  });

  test('a test leaves nothing open, and a wrong key fails at once', async ({ expect }) => {
    const { office, states } = await open();
    expect((await office.admin.ok('POST', '/channels/pagerduty/test', {})).state).toBe('sent');
    expect(states()).toEqual([false]);

    await office.admin.ok('PUT', '/channels/pagerduty', { routingKey: '0'.repeat(32) });
    const request = await office.submit();
    expect(await office.ended(1, { channel: 'pagerduty', request: request.id })).toMatchObject([
      { state: 'failed', attempts: 1, lastError: 'PagerDuty answered 400.' },
    ]);
  });
});
