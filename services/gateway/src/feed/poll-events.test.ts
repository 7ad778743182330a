import { useSystem } from '@countersign/test-kit';
import { expect, test } from 'vitest';
import { Listener, lock, staffed, subjectsOf, submit } from '../../test/listener.ts';
import type { FeedPage } from './feed.ts';
import { eventsAtOnce } from './log-tail.ts';

const system = useSystem();

test('polling page by page gives what the socket pushes, under the same cursors', async () => {
  const { ann } = await staffed(await system.tenant());
  const listener = await new Listener(system.url, { token: ann.token }).subscribed();
  await submit(ann);
  await submit(ann);
  const last = await lock(ann);
  await expect.poll(() => subjectsOf(listener.items)).toContain(last);

  const polled = [];
  for (let cursor = '0'; polled.length < listener.items.length;) {
    const page = await ann.ok<FeedPage>('GET', `/events?limit=2&wait=30s&cursor=${cursor}`);
    expect(page.items.length).toBeLessThanOrEqual(2);
    polled.push(...page.items.map((item) => ({ type: 'event', ...item })));
    cursor = page.nextCursor;
  }
  await expect.poll(() => listener.items).toEqual(polled);
});

test('a wait outlasts the events that its caller may not see or did not ask for', async () => {
  const { ann, fin, out } = await staffed(await system.tenant());
  const [id, other] = [await submit(ann), await submit(ann)];
  const { nextCursor } = await ann.ok<FeedPage>('GET', '/events');
  const waiting = ann.ok<FeedPage>(
    'GET',
    `/events?cursor=${nextCursor}&wait=50s&events=*.approved&request=${id}`,
  );

  await lock(out);
  await fin.ok('POST', `/approvals/${other}/approve`, {});
  await fin.ok('POST', `/approvals/${id}/approve`, {});
  expect((await waiting).items).toMatchObject([
    { event: { type: 'countersign.request.approved.v1', subject: id } },
  ]);
  expect((await out.ok<FeedPage>('GET', `/events?cursor=0&request=${id}`)).items).toEqual([]);
});

test('a wait that runs out gives an empty page, and a cursor to go on from', async () => {
  const ann = await (await system.tenant()).principal('ann');
  const page = await ann.ok<FeedPage>('GET', '/events?wait=100ms');
  expect(page).toMatchObject({ items: [], caughtUp: true });
  const lease = await lock(ann);
  const next = await ann.ok<FeedPage>('GET', `/events?cursor=${page.nextCursor}&wait=50s`);
  expect(subjectsOf(next.items)).toEqual([lease]);
});

test('a token that is revoked during a wait is given nothing', async () => {
  const tenant = await system.tenant();
  const { ann, fin } = await staffed(tenant);
  const waiting = fin.refused('unauthenticated', 'GET', '/events?cursor=0&wait=50s');
  const { items } = await tenant.admin.ok('GET', `/principals/${fin.id}/tokens`);
  await tenant.admin.ok('DELETE', `/tokens/${items[0].id}`);
  await submit(ann);
  expect((await waiting).status).toBe(401);
});

test('both ways get through a stretch of the log that is longer than one read', async () => {
  const tenant = await system.tenant();
  const ann = await tenant.principal('ann');
  await Promise.all(Array.from({ length: eventsAtOnce + 10 }, () => lock(tenant.admin)));
  const own = await lock(ann);

  expect(subjectsOf((await ann.ok<FeedPage>('GET', '/events?cursor=0&wait=50s')).items)).toEqual([own]);
  const listener = new Listener(system.url, { token: tenant.admin.token, cursor: '0' });
  await expect.poll(() => new Set(subjectsOf(listener.items)).size).toBe(eventsAtOnce + 11);
  expect(listener.items).toHaveLength(eventsAtOnce + 11);
});
