import type { RequestView } from '@countersign/contracts';
import { useSystem } from '@countersign/test-kit';
import { expect, test } from 'vitest';
import { approve, openOffice, pathOf, post, read, reject, submit, verbsOf } from '../../test/office.ts';

// Each of these is a kind of fault that users have reported against another approval system.

const system = useSystem();

test('an approval does not outlive the content that it was for', async () => {
  const { asker, ann, bob } = await openOffice(system);
  const first = await approve(ann, await submit(asker, { payload: { amount: 10 } }));
  const second = await asker.ok<RequestView>('PATCH', pathOf(first), { payload: { amount: 9000 } });
  expect(second.votes).toMatchObject([{ voter: ann.id, counted: false, whyNot: 'earlier-revision' }]);

  await bob.refused('stale-digest', 'POST', pathOf(first, '/votes'), {
    decision: 'approve',
    digest: first.digest,
  });
  expect((await approve(bob, first, { digest: second.digest })).state).toBe('pending');
  expect((await approve(ann, first, { digest: second.digest })).state).toBe('approved');
  await asker.refused('stale-digest', 'POST', pathOf(first, '/executions'), { digest: first.digest });
});

test('answers do not cross between two calls that wait', async () => {
  const { asker, ann } = await openOffice(system, { quorum: 1 });
  const [good, bad] = [await submit(asker), await submit(asker)];
  const waiting = Promise.all([good, bad].map((request) => read(asker, request, '?wait=50s')));
  await Promise.all([reject(ann, bad), approve(ann, good)]);
  expect(await waiting).toMatchObject([
    { id: good.id, state: 'approved' },
    { id: bad.id, state: 'rejected' },
  ]);
});

test('one person with two required roles counts once', async () => {
  const { tenant, asker } = await openOffice(system);
  const both = await tenant.principal('both', { roles: ['finance', 'legal'] });
  const seats = ['finance', 'legal'].map((role) => ({ approvers: { roles: [role] } }));
  await tenant.policy('p', { stages: [{ name: 's', seats }] });
  const request = await submit(asker);
  await approve(both, request);
  expect(await approve(both, request)).toMatchObject({ state: 'pending', votes: [{ voter: both.id }] });
});

test('people are counted, not channels or keys', async () => {
  const { asker, ann, bob } = await openOffice(system);
  const request = await submit(asker);
  await approve(ann, request, { channel: 'cli' });
  await approve(ann, request, { channel: 'console' });
  expect((await approve(ann, request, (await ann.enrolKey())(request, ['p/s']))).votes).toHaveLength(1);
  expect((await approve(bob, request, { channel: 'cli' })).state).toBe('approved');
});

test('letter case does not split a person, for the tally or the ban on self-approval', async () => {
  const { tenant, ann, bob } = await openOffice(system);
  await tenant.policy('p', {
    stages: [{ name: 's', approvers: { users: ['Ann', 'ANN', 'Bob', 'bob'] }, quorum: 'all' }],
  });
  const request = await submit(ann);
  expect(request.stages[0]?.waitingOn).toEqual([bob.id]);
  await ann.refused('self-approval', 'POST', `/approvals/${request.id.toUpperCase()}/approve`);
  expect((await approve(bob, request)).state).toBe('approved');
});

test('a decision is not rewritten after the execution', async () => {
  const { asker, ann, bob } = await openOffice(system, { quorum: 1 });
  const request = await approve(ann, await submit(asker));
  const execution = await post(asker, request, '/executions', { digest: request.digest });
  const completed = await asker.ok('POST', `/executions/${execution.id}/complete`, { outcome: 'succeeded' });
  for (const voter of [ann, bob])
    await voter.refused('invalid-state', 'POST', `/approvals/${request.id}/reject`, { reason: 'Late' });
  expect(await read(asker, request)).toEqual(completed);
});

test('a lone veto rejects at once, and no side door runs the rejected work', async () => {
  const { tenant, asker, ann, bob } = await openOffice(system);
  const root = await tenant.principal('root', { roles: ['admin'] });
  const request = await reject(ann, await submit(asker));
  expect(await verbsOf(tenant, request)).toEqual(['submitted', 'stage-opened', 'voted', 'rejected']);

  await asker.refused('invalid-state', 'POST', pathOf(request, '/executions'), { digest: request.digest });
  await asker.refused('invalid-state', 'PATCH', pathOf(request), { title: 'Again' });
  await asker.refused('invalid-state', 'POST', pathOf(request, '/submit'));
  await bob.refused('invalid-state', 'POST', `/approvals/${request.id}/approve`);
  await root.refused('invalid-state', 'POST', pathOf(request, '/override'), { ticket: 'INC-1' });
  expect((await post(asker, request, '/resubmit')).state).toBe('pending');
});

test('neither a comment nor a GET is a vote', async () => {
  const { asker, ann } = await openOffice(system, { quorum: 1 });
  const request = await submit(asker);
  for (const text of ['approve', ':+1: LGTM', '{"decision":"approve"}'])
    await post(ann, request, '/comments', { text });
  expect((await ann.send('GET', `/approvals/${request.id}/approve`)).ok).toBe(false);
  expect(await read(asker, request)).toMatchObject({ state: 'pending', votes: [] });
});
