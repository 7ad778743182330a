import type { RequestView } from '@countersign/contracts';
import { type Actor, useSystem } from '@countersign/test-kit';
import { expect, test } from 'vitest';
import { approve, inboxOf, openOffice, pathOf, post, read, reject, submit } from '../../test/office.ts';

const system = useSystem();

async function run(executor: Actor, request: RequestView, outcome: string): Promise<void> {
  const { id } = await post(executor, request, '/executions', { digest: request.digest });
  await executor.ok('POST', `/executions/${id}/complete`, { outcome });
}

const statesOf = (reader: Actor, requests: RequestView[]) =>
  Promise.all(requests.map(async (request) => (await read(reader, request)).state));

test('a child cannot start before its parent has completed, and its window opens then', async () => {
  const { asker, ann } = await openOffice(system, { quorum: 1 });
  const parent = await approve(ann, await submit(asker));
  const child = await approve(ann, await submit(asker, { parent: parent.id }));
  expect(child).toMatchObject({ state: 'approved', waitsForParent: true, windowEndsAt: null });
  await asker.refused('invalid-state', 'POST', pathOf(child, '/executions'), { digest: child.digest });

  await run(asker, parent, 'succeeded');
  expect(await read(asker, child)).toMatchObject({ waitsForParent: false, windowEndsAt: expect.any(String) });
  await run(asker, child, 'succeeded');
  expect((await submit(asker, { parent: parent.id })).waitsForParent).toBe(false);
});

test.each(['rejected', 'expired', 'failed', 'cancelled'])(
  'a parent that is %s rejects its descendants, to any depth',
  async (end) => {
    const { tenant, asker, ann, bob } = await openOffice(system, { quorum: 1 });
    const line = [await submit(asker)];
    for (let depth = 0; depth < 6; depth += 1) line.push(await submit(asker, { parent: line.at(-1)!.id }));
    await approve(ann, line[2]!);

    const root = line[0]!;
    if (end === 'rejected') await reject(ann, root);
    if (end === 'expired') await post(tenant.admin, root, '/expire');
    if (end === 'failed') await run(asker, await approve(ann, root), 'failed');
    if (end === 'cancelled') await post(asker, root, '/cancel');

    expect(await statesOf(asker, line)).toEqual([end, ...Array(6).fill('rejected')]);
    expect((await read(asker, line[6]!)).decision?.cause).toBe('cascade');
    expect(await inboxOf(bob)).toEqual([]);
  },
);

test('`cascade: false` releases the children, and their own children go on waiting for them', async () => {
  const { asker, ann } = await openOffice(system, { quorum: 1 }, { cascade: false });
  const parent = await submit(asker);
  const child = await approve(ann, await submit(asker, { parent: parent.id }));
  const grandchild = await submit(asker, { parent: child.id });
  await reject(ann, parent);
  expect(await read(asker, grandchild)).toMatchObject({ state: 'pending', waitsForParent: true });
  await run(asker, child, 'succeeded');
});

test("no child slips past its parent's end", async () => {
  const { tenant, asker } = await openOffice(system);
  const parent = await submit(asker);
  const addChild = () =>
    asker.send('POST', '/requests', { action: 'pay', title: 'Child', parent: parent.id });
  const racing = Array.from({ length: 30 }, addChild);
  await Promise.race(racing);
  await Promise.all([post(asker, parent, '/cancel'), ...racing]);
  expect((await addChild()).code).toBe('invalid-state');
  expect(
    await system.sql(
      'select distinct state from voting.requests where tenant_id = $1 and parent_id is not null',
      [tenant.id],
    ),
  ).toEqual([{ state: 'rejected' }]);
});

test('a parent must be visible and submitted, and never changes', async () => {
  const { tenant, asker } = await openOffice(system);
  const [parent, draft] = [await submit(asker), await submit(asker, { draft: true })];
  const child = { action: 'pay', title: 'Child' };
  await (
    await tenant.principal('stranger')
  ).refused('not-found', 'POST', '/requests', { ...child, parent: parent.id });
  await asker.refused('invalid-state', 'POST', '/requests', { ...child, parent: draft.id });
  await asker.refused('validation', 'PATCH', pathOf(parent), {
    parent: (await submit(asker, { parent: parent.id })).id,
  });

  const waiting = await submit(asker, { parent: parent.id, draft: true });
  await post(asker, parent, '/cancel');
  const { detail } = await asker.refused('invalid-state', 'POST', pathOf(waiting, '/submit'));
  expect(detail).toBe(`The parent ${parent.id} is cancelled, and will never complete.`);
});
