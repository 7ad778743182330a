import type { Page, RequestView } from '@countersign/contracts';
import { useSystem } from '@countersign/test-kit';
import { expect, test } from 'vitest';
import { inboxOf, openOffice, pathOf, submit, verbsOf } from '../../test/office.ts';

const system = useSystem();

test('a batch casts each of its votes, signed or not', async () => {
  const { asker, ann } = await openOffice(system, { quorum: 1 });
  const [one, two] = [await submit(asker), await submit(asker)];
  const votes = [
    { request: one.id, ...(await ann.enrolKey())(one, ['p/s']) },
    { request: two.id, decision: 'reject', reason: 'No' },
  ];
  const { items } = await ann.ok<Page<RequestView>>('POST', '/approvals/batch', { votes });
  expect(items).toMatchObject([
    { id: one.id, state: 'approved' },
    { id: two.id, state: 'rejected' },
  ]);
});

test('one refused vote undoes its whole batch, and is named', async () => {
  const { tenant, asker, ann } = await openOffice(system, { quorum: 1 });
  const [good, edited] = [await submit(asker), await submit(asker)];
  await asker.ok('PATCH', pathOf(edited), { title: 'Changed' });

  const problem = await ann.refused('stale-digest', 'POST', '/approvals/batch/approve', {
    requestIds: [good.id, edited.id],
  });
  expect(problem).toMatchObject({ index: 1, request: edited.id });
  expect(await verbsOf(tenant, good)).toEqual(['submitted', 'stage-opened']);
  expect(await inboxOf(ann)).toEqual([good.id, edited.id]);
});

test('a later vote in a batch sees an earlier one on the same request', async () => {
  const { asker, ann } = await openOffice(system);
  const { id } = await submit(asker);
  const votes = ['approve', 'abstain'].map((decision) => ({ request: id, decision }));
  await ann.refused('already-voted', 'POST', '/approvals/batch', { votes });
  const { items } = await ann.ok<Page<RequestView>>('POST', '/approvals/batch/approve', {
    requestIds: [id, id],
  });
  expect(items.map((item) => item.votes.length)).toEqual([1, 1]);
});

test('a batch holds 1 to 100 votes, and counts as one call', async () => {
  const { tenant, asker, ann } = await openOffice(system, { quorum: 1 });
  const requestIds = (await Promise.all(Array.from({ length: 100 }, () => submit(asker)))).map(
    ({ id }) => id,
  );
  await tenant.admin.ok('PATCH', '/tenant', { rateLimits: { human: 10, other: 1000 } });
  for (const wrong of [[], [...requestIds, requestIds[0]]]) {
    await ann.refused('validation', 'POST', '/approvals/batch/approve', { requestIds: wrong });
  }
  const { items } = await ann.ok<Page<RequestView>>('POST', '/approvals/batch/approve', { requestIds });
  expect(items.map(({ id, state }) => [id, state])).toEqual(requestIds.map((id) => [id, 'approved']));
  expect(await inboxOf(ann)).toEqual([]);
});
