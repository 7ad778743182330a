import { fact, type Page, requestEvents, type RequestView, timerSignals } from '@countersign/contracts';
import { Database, internalContext } from '@countersign/runtime';
import { eventually, type TestTenant, useSystem } from '@countersign/test-kit';
import pg from 'pg';
import { expect, test } from 'vitest';
import { approve, openOffice, pathOf, read, submit, verbsOf } from '../../test/office.ts';

// Two replicas, so that races are settled by the database and each cache is often behind. No scheduler
// runs, so every timer is late.
const system = useSystem({ services: ['gateway', 'policy', 'voting', 'voting'] });

const decisionsOf = async (tenant: TestTenant, request: RequestView) =>
  (await verbsOf(tenant, request)).filter((verb) =>
    ['approved', 'rejected', 'expired', 'cancelled'].includes(verb),
  );

const rounds = Array.from({ length: 12 }, (_, round) => round);

test('twenty concurrent votes end in exactly one decision', async () => {
  const { tenant, asker } = await openOffice(system, { quorum: 10 });
  const voters = await Promise.all(
    Array.from({ length: 20 }, (_, index) => tenant.principal(`voter-${index}`, { roles: ['finance'] })),
  );
  const request = await submit(asker);
  const answers = await Promise.all(
    voters.map((voter) => voter.send('POST', `/approvals/${request.id}/approve`)),
  );

  expect(answers.map(({ code }) => code ?? 'counted').sort()).toEqual([
    ...Array(10).fill('counted'),
    ...Array(10).fill('invalid-state'),
  ]);
  expect(await verbsOf(tenant, request)).toEqual([
    'submitted',
    'stage-opened',
    ...Array(10).fill('voted'),
    'approved',
  ]);
});

test('a vote racing its deadline ends in exactly one decision, on the right side of it', async () => {
  const { tenant, asker, ann } = await openOffice(system);
  for (const round of rounds) {
    await tenant.policy('p', {
      stages: [{ name: 's', approvers: { users: ['ann'] }, timeout: `${1 + round ** 2}ms` }],
    });
    const request = await submit(asker);
    const [vote] = await Promise.all([
      ann.send('POST', `/approvals/${request.id}/approve`),
      read(asker, request),
    ]);

    expect([vote.code, await decisionsOf(tenant, request)]).toEqual(
      vote.ok ? [undefined, ['approved']] : ['invalid-state', ['expired']],
    );
    const { decidedAt } = await read(asker, request);
    expect(Date.parse(decidedAt!) < Date.parse(request.stages[0]!.deadline!)).toBe(vote.ok);
  }
});

test('a vote racing an edit approves the content that it named, or nothing', async () => {
  const { tenant, asker, ann } = await openOffice(system, { quorum: 1 });
  for (const round of rounds) {
    const request = await submit(asker);
    const editing = asker.send<RequestView>('PATCH', pathOf(request), { title: 'Changed' });
    // An edit takes longer than a vote, so in some rounds it gets a head start.
    for (let step = 0; step < round % 4; step += 1) await read(ann, request);
    const [vote, edit] = await Promise.all([
      ann.send('POST', `/approvals/${request.id}/approve`, { digest: request.digest }),
      editing,
    ]);

    expect([vote.code, edit.code]).toEqual(
      vote.ok ? [undefined, 'invalid-state'] : ['stale-digest', undefined],
    );
    const final = vote.ok
      ? await read(asker, request)
      : await approve(ann, request, { digest: edit.body.digest });
    expect(final.votes).toMatchObject([{ digest: final.digest }]);
    expect(await decisionsOf(tenant, request)).toEqual(['approved']);
  }
});

test('a vote whose client goes away just as it commits still reaches the log', async () => {
  const { tenant, asker, ann } = await openOffice(system, { quorum: 1 });
  const request = await submit(asker);
  const blocker = new pg.Client(system.postgres.url);
  await blocker.connect();
  await blocker.query('begin');
  await blocker.query('select from voting.requests where id = $1 for update', [request.id]);

  const client = new AbortController();
  const voting = ann.send('POST', `/approvals/${request.id}/approve`, {}, {}, client.signal);
  await eventually(
    'the vote waits for its lock',
    async () => (await system.sql('select from pg_locks where not granted')).length,
  );
  client.abort();
  await expect(voting).rejects.toThrow('aborted');
  await blocker.end();

  await system.startService('audit');
  const logged = async () => {
    const { body } = await tenant.admin.send<Partial<Page<{ data: string }>>>(
      'GET',
      '/audit/leaves?start=0&end=1000',
    );
    const leaves = (body.items ?? []).map(({ data }) => Buffer.from(data, 'base64').toString());
    return leaves.some((leaf) => leaf.includes(requestEvents.voted.type) && leaf.includes(request.id));
  };
  await eventually('the log holds the vote', logged);
});

test('batches that cross each other all commit', async () => {
  const { tenant, asker, ann, bob, cy } = await openOffice(system, { quorum: 'all' });
  const ids = (await Promise.all(rounds.map(() => submit(asker)))).map(({ id }) => id);
  const orders = [ids, ids.toReversed(), [...ids.slice(6), ...ids.slice(0, 6)]];
  await Promise.all(
    [ann, bob, cy].map((voter, index) =>
      voter.ok('POST', '/approvals/batch/approve', { requestIds: orders[index] }),
    ),
  );
  expect(
    await system.sql('select distinct state from voting.requests where tenant_id = $1', [tenant.id]),
  ).toEqual([{ state: 'approved' }]);
});

test('a stale timer changes nothing: after the decision, twice, or for an earlier revision', async () => {
  const { tenant, asker, ann } = await openOffice(system, {
    quorum: 1,
    escalate: [{ approvers: { users: ['cy'] } }],
  });
  await tenant.policy('brief', {
    match: { action: 'brief' },
    stages: [{ name: 's', approvers: { users: ['ann'] }, timeout: '1ms' }],
  });
  const decided = await approve(ann, await submit(asker));
  const edited = await asker.ok<RequestView>('PATCH', pathOf(await submit(asker)), { title: 'Changed' });
  const due = await submit(asker, { action: 'brief' });
  const before = await Promise.all([decided, edited].map((request) => verbsOf(tenant, request)));

  const fired = [decided, edited, due, due].map(({ id }) =>
    fact(timerSignals.fired, id, { kind: 'request', version: 2, dueAt: due.stages[0]!.deadline! }),
  );
  await system
    .replica('voting')
    .get(Database)
    .transaction(internalContext(tenant.id), async (tx) => tx.emit(...fired));
  await eventually('the timers have been heard', async () => (await decisionsOf(tenant, due)).length > 0);

  expect(await Promise.all([decided, edited].map((request) => verbsOf(tenant, request)))).toEqual(before);
  expect(await decisionsOf(tenant, due)).toEqual(['expired']);
});

test('the stream refuses to be rewritten, and a fresh replica reads from it what was answered', async () => {
  const { asker, ann, bob } = await openOffice(system);
  const request = await submit(asker, { payload: { to: 'Zoë 山田 🙂', rate: 0.1 } });
  await approve(ann, request, { reason: 'Fine' });
  const answered = await approve(bob, request);
  await expect(
    system.sql('delete from voting.request_events where request_id = $1', [request.id]),
  ).rejects.toThrow('append-only');

  await system.stopService('voting');
  await system.startService('voting');
  expect(await read(bob, request)).toEqual(answered);
});
