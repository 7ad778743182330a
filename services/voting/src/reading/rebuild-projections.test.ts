import type { Output, RequestView, voting } from '@countersign/contracts';
import { type TestTenant, useSystem } from '@countersign/test-kit';
import { expect, test } from 'vitest';

const system = useSystem();

async function rebuild({ admin }: TestTenant) {
  const totals = { rebuilt: 0, repaired: 0 };
  let cursor: string | undefined;
  do {
    const step = await admin.ok<Output<typeof voting.rebuildProjections>>(
      'POST',
      '/admin/projections/rebuild',
      { cursor },
    );
    totals.rebuilt += step.rebuilt;
    totals.repaired += step.repaired;
    cursor = step.nextCursor ?? undefined;
  } while (cursor);
  return totals;
}

function projections({ id }: TestTenant) {
  return Promise.all([
    system.sql('select * from voting.requests where tenant_id = $1 order by id', [id]),
    system.sql('select * from voting.inbox where tenant_id = $1 order by request_id, person', [id]),
  ]);
}

async function setUp() {
  const tenant = await system.tenant();
  const { admin } = tenant;
  const person = (name: string) => tenant.principal(name, { roles: ['finance'] });
  const [ann, bob] = [await person('ann'), await person('bob'), await person('cy')];
  const stage = { name: 'finance', approvers: { roles: ['finance'] }, quorum: 2 };
  await tenant.policy('pay', { match: { action: 'pay' }, stages: [stage] });
  await tenant.policy('rush', {
    match: { action: 'rush' },
    stages: [{ ...stage, timeout: '10ms', escalate: [{ approvers: { users: ['bob'] }, timeout: '10ms' }] }],
  });
  const submit = (fields = {}) =>
    admin.ok<RequestView>('POST', '/requests', {
      action: 'pay',
      title: 'Pay',
      payload: { amount: 0.1, a: 'Zoë' },
      ...fields,
    });
  const approve = async ({ id }: RequestView, ...voters: (typeof ann)[]) => {
    for (const voter of voters) await voter.ok('POST', `/requests/${id}/votes`, { decision: 'approve' });
  };
  return { tenant, admin, ann, bob, submit, approve };
}

/** One request in each of many states: ten, and a deleted draft. */
async function withHistory() {
  const { tenant, admin, ann, bob, submit, approve } = await setUp();
  const [halfway, edited, ready, done, parent] = [
    await submit(),
    await submit(),
    await submit(),
    await submit(),
    await submit(),
  ];
  await approve(halfway, ann);
  await approve(edited, ann);
  await admin.ok('PATCH', `/requests/${edited.id}`, {
    title: 'More',
    resources: [{ type: 'account', id: 'main' }],
  });
  await approve(ready, ann, bob);
  await approve(done, ann, bob);
  const { id } = await admin.ok<{ id: string }>('POST', `/requests/${done.id}/executions`, {
    digest: done.digest,
  });
  await admin.ok('POST', `/executions/${id}/complete`, { outcome: 'succeeded' });
  await submit({ parent: halfway.id });
  await submit({ parent: parent.id });
  await bob.ok('POST', `/requests/${parent.id}/votes`, { decision: 'reject', reason: 'No' });
  await admin.ok('GET', `/requests/${(await submit({ action: 'rush' })).id}?wait=30s`);
  await admin.ok('POST', `/requests/${(await submit()).id}/cancel`, {});
  await submit({ draft: true });
  await admin.ok('DELETE', `/requests/${(await submit({ draft: true })).id}`);
  return { tenant, halfway, done };
}

test('projections that were lost come back from the events, column for column', async () => {
  const { tenant } = await withHistory();
  const before = await projections(tenant);
  expect(before.map((rows) => rows.length)).toEqual([10, 8]);

  await system.sql('delete from voting.requests where tenant_id = $1', [tenant.id]);
  await system.sql('delete from voting.inbox where tenant_id = $1', [tenant.id]);
  expect(await rebuild(tenant)).toEqual({ rebuilt: 11, repaired: 10 });
  expect(await projections(tenant)).toEqual(before);
  expect(await rebuild(tenant)).toEqual({ rebuilt: 11, repaired: 0 });
});

test('wrong rows are put right, and rows with no events behind them go', async () => {
  const { tenant, halfway, done } = await withHistory();
  const before = await projections(tenant);
  await system.sql(`update voting.requests set state = 'approved', sequence = 1 where id = $1`, [done.id]);
  await system.sql(
    `insert into voting.inbox (tenant_id, person, request_id, priority, deadline)
     values ($1, gen_random_uuid(), $2, 0, now()), ($1, gen_random_uuid(), gen_random_uuid(), 0, now())`,
    [tenant.id, halfway.id],
  );
  await system.sql(
    `insert into voting.requests select copy.* from voting.requests as original,
       jsonb_populate_record(original, jsonb_build_object('id', gen_random_uuid())) as copy where original.id = $1`,
    [done.id],
  );
  expect(await rebuild(tenant)).toEqual({ rebuilt: 13, repaired: 4 });
  expect(await projections(tenant)).toEqual(before);
});

test('rebuilding while votes arrive loses none of them', async () => {
  const { tenant, ann, bob, submit, approve } = await setUp();
  const requests = await Promise.all(Array.from({ length: 120 }, () => submit()));
  const voting = Promise.all(
    requests.map((request, index) => approve(request, ann, ...(index % 2 ? [bob] : []))),
  );
  const [, ...rebuilds] = await Promise.all([
    voting,
    rebuild(tenant),
    rebuild(tenant).then(() => rebuild(tenant)),
  ]);

  expect([...rebuilds, await rebuild(tenant)]).toEqual(Array(3).fill({ rebuilt: 120, repaired: 0 }));
  const [rows] = await projections(tenant);
  expect(rows.filter(({ state }) => state === 'approved')).toHaveLength(60);
});

test('a call with a cursor carries on after that request', async () => {
  const { admin, submit } = await setUp();
  const [{ id: cursor }] = [await submit(), await submit(), await submit()];
  const answer = await admin.ok('POST', '/admin/projections/rebuild', { cursor });
  expect(answer).toEqual({ rebuilt: 2, repaired: 0, nextCursor: null });
});

test('it takes an admin, and is logged', async () => {
  const { tenant, admin, ann } = await setUp();
  await ann.refused('forbidden', 'POST', '/admin/projections/rebuild', {});
  await rebuild(tenant);
  expect((await tenant.events()).at(-1)).toMatchObject({
    type: 'countersign.projections.rebuilt.v1',
    actorid: admin.id,
  });
});
