import type { Page, RequestView, TimelineEntry } from '@countersign/contracts';
import { useSystem } from '@countersign/test-kit';
import { expect, test } from 'vitest';

const system = useSystem();

async function submit() {
  const tenant = await system.tenant();
  const [ann, bob, rita] = [
    await tenant.principal('ann'),
    await tenant.principal('bob'),
    await tenant.principal('rita'),
  ];
  const escalate = [{ approvers: { users: ['bob'] } }];
  await tenant.policy('pay', {
    match: { action: 'pay' },
    stages: [{ name: 'review', approvers: { users: ['ann'] }, escalate, escalateEarly: true }],
  });
  const { id } = await rita.ok<RequestView>('POST', '/requests', { action: 'pay', title: 'Pay' });
  const path = `/requests/${id}`;
  const timeline = (query = '') => rita.ok<Page<TimelineEntry>>('GET', `${path}/timeline?${query}`);
  return { tenant, ann, bob, rita, path, timeline };
}

test("a timeline tells a request's story in order, with what people wrote", async () => {
  const { ann, bob, rita, path, timeline } = await submit();
  await ann.ok('POST', `${path}/questions`, { text: 'Which invoice?' });
  const { digest } = await rita.ok<RequestView>('PATCH', path, { title: 'Pay invoice 7' });
  await ann.ok('POST', `${path}/escalate`, { reason: 'Above my limit' });
  await bob.ok('POST', `${path}/votes`, { decision: 'approve', digest, reason: 'Zoë checked it' });
  const execution = await rita.ok<{ id: string }>('POST', `${path}/executions`, { digest });
  await rita.ok('POST', `/executions/${execution.id}/complete`, { outcome: 'failed', rolledBack: true });

  const { items } = await timeline();
  expect(items.map(({ sequence, revision, summary, text }) => [sequence, revision, summary, text])).toEqual([
    [1, 1, 'rita submitted it.', null],
    [2, 1, 'pay/review opened.', null],
    [3, 1, 'ann asked a question.', 'Which invoice?'],
    [4, 2, 'rita edited it, so earlier votes count for nothing.', null],
    [5, 2, 'pay/review opened.', null],
    [6, 2, 'pay/review was escalated to tier 1 by ann.', 'Above my limit'],
    [7, 2, 'bob approved pay/review (attested by the server).', 'Zoë checked it'],
    [8, 2, 'It was approved by its votes.', null],
    [9, 2, 'rita started attempt 1.', null],
    [10, 2, 'It failed, and was rolled back.', null],
  ]);
  expect(items[6]).toMatchObject({ type: 'countersign.request.voted.v1', actor: bob.id, data: { digest } });
  expect(items.filter(({ data }) => 'reason' in data || 'text' in data)).toEqual([]);
});

test('it comes in pages', async () => {
  const { rita, path, timeline } = await submit();
  await rita.ok('POST', `${path}/cancel`, { reason: 'Paid already' });
  const first = await timeline('limit=2');
  expect(first.items).toHaveLength(2);
  expect(await timeline(`limit=2&cursor=${first.nextCursor}`)).toMatchObject({
    items: [{ sequence: 3, summary: 'It was cancelled by rita.', text: 'Paid already' }],
    nextCursor: null,
  });
});

test('to someone who cannot see the request, it does not exist', async () => {
  const { tenant, path } = await submit();
  for (const stranger of [await tenant.principal('stranger'), (await system.tenant()).admin]) {
    expect((await stranger.send('GET', `${path}/timeline`)).code).toBe('not-found');
  }
});
