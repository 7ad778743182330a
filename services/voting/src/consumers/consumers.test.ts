import { eventually, useSystem } from '@countersign/test-kit';
import { expect, test } from 'vitest';
import { approve, delegate, inboxOf, openOffice, read, submit, verbsOf } from '../../test/office.ts';

// These wait on published events, because a read would move the request along by itself.

const system = useSystem();

test('timers escalate and then expire, each once', async () => {
  const escalate = [{ approvers: { users: ['cy'] }, timeout: '100ms' }];
  const { tenant, asker } = await openOffice(system, { timeout: '100ms', escalate });
  const request = await submit(asker);
  await eventually('it expires', async () => (await verbsOf(tenant, request)).includes('expired'));
  expect(await verbsOf(tenant, request)).toEqual([
    'submitted',
    'stage-opened',
    'escalated',
    'stage-timed-out',
    'expired',
  ]);
});

test('a timer sends a reminder', async () => {
  const { tenant, asker } = await openOffice(system, { reminders: ['50ms', '1h'] });
  const request = await submit(asker);
  await eventually('it reminds', async () => (await verbsOf(tenant, request)).includes('reminded'));
  expect(await verbsOf(tenant, request)).toEqual(['submitted', 'stage-opened', 'reminded']);
});

test('an approval that is not used expires, and takes its children with it', async () => {
  const { tenant, asker, ann } = await openOffice(system, { quorum: 1 }, { execute: { within: '50ms' } });
  const parent = await submit(asker);
  const child = await submit(asker, { parent: parent.id });
  await approve(ann, parent);
  await eventually('the child is rejected', async () => (await verbsOf(tenant, child)).includes('rejected'));
  expect((await read(asker, parent)).decision).toMatchObject({ state: 'expired', cause: 'unused' });
});

test("a deactivated approver's vote stops counting, and their seat goes to their manager", async () => {
  const { tenant, asker, ann, bob, cy } = await openOffice(system, { quorum: 'all' });
  const boss = await tenant.principal('boss');
  const request = await approve(ann, await submit(asker));
  await tenant.admin.ok('PATCH', `/principals/${ann.id}`, { active: false, manager: boss.id });
  await eventually('the seat moves', async () => (await verbsOf(tenant, request)).includes('reassigned'));

  expect(await inboxOf(boss)).toEqual([request.id]);
  await approve(bob, request);
  expect(await approve(cy, request)).toMatchObject({
    state: 'pending',
    stages: [{ waitingOn: [boss.id], reassignments: [{ from: ann.id, to: boss.id }] }],
  });
  expect((await approve(boss, request)).state).toBe('approved');
});

test('a seat with no heir finds one when its holder delegates', async () => {
  const { tenant, asker, ann } = await openOffice(system, { quorum: 'all' });
  const request = await submit(asker);
  await tenant.admin.ok('PATCH', `/principals/${ann.id}`, { roles: [] });
  await eventually('the departure is noted', async () =>
    (await verbsOf(tenant, request)).includes('pools-changed'),
  );
  const dee = await tenant.principal('dee');
  await delegate(ann, dee);
  await eventually('the seat moves', async () => (await verbsOf(tenant, request)).includes('reassigned'));
  expect(await inboxOf(dee)).toEqual([request.id]);
});

test('a role that is withdrawn stops counting for the very next vote', async () => {
  const { tenant, asker, ann, bob } = await openOffice(system);
  const request = await approve(ann, await submit(asker));
  await tenant.admin.ok('PATCH', `/principals/${ann.id}`, { roles: [] });
  expect(await approve(bob, request)).toMatchObject({
    state: 'pending',
    votes: [{ counted: false, whyNot: 'departed' }, { counted: true }],
  });
});
