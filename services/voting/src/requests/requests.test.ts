import { randomUUID } from 'node:crypto';
import type { RequestView } from '@countersign/contracts';
import { digestOf } from '@countersign/proofs';
import { useSystem } from '@countersign/test-kit';
import { describe, expect, test } from 'vitest';
import { approve, openOffice, pathOf, post, read, reject, submit, verbsOf } from '../../test/office.ts';

const system = useSystem();

describe('submitting', () => {
  test('binds all that was written into a salted digest, and stores it unaltered', async () => {
    const { tenant, asker } = await openOffice(system);
    const payload = String.raw`{"__proto__":{"to":"Zoë 山田 🙂"},"rate":0.1,"big":1e300,"path":"C:\\ \"x\" {1,2}"}`;
    const body = `{"action":"pay","title":"'); drop table requests; --","resources":[{"type":"a\\"b","id":"{x,y}"}],"payload":${payload}}`;
    const request = await asker.ok<RequestView>('POST', '/requests', body);
    expect(request.digest).toBe(digestOf(request.content));
    expect(digestOf(request.content.payload)).toBe(digestOf(JSON.parse(payload)));
    expect((await asker.ok<RequestView>('POST', '/requests', body)).digest).not.toBe(request.digest);

    const [stored] = await system.sql<{ body: Buffer }>(
      'select body from voting.request_events where tenant_id = $1 and request_id = $2 and sequence = 1',
      [tenant.id, request.id],
    );
    expect(digestOf(JSON.parse(stored!.body.toString()).content)).toBe(request.digest);
  });

  test('with one idempotency key makes one request, however many calls race', async () => {
    const { tenant, asker } = await openOffice(system);
    const send = () =>
      asker.ok<RequestView>(
        'POST',
        '/requests',
        { action: 'pay', title: 'Once' },
        { 'idempotency-key': 'k' },
      );
    const ids = (await Promise.all(Array.from({ length: 8 }, send))).map(({ id }) => id);
    expect(await system.sql('select id from voting.requests where tenant_id = $1', [tenant.id])).toEqual(
      [...new Set(ids)].map((id) => ({ id })),
    );
    expect(new Set(ids).size).toBe(1);
  });

  test('records a denial as rejected, asking nobody, and a waiver as approved', async () => {
    const { tenant, asker } = await openOffice(system, {}, { autoApprove: 'payload.amount < 10' });
    await tenant.policy('cap', { match: { action: 'pay', when: 'payload.amount > 1000' }, effect: 'deny' });
    const denied = await submit(asker, { payload: { amount: 5000 } });
    expect(denied).toMatchObject({
      state: 'rejected',
      decision: { cause: 'policy' },
      stages: [{ state: 'closed', waitingOn: [] }],
    });
    expect(await verbsOf(tenant, denied)).toEqual(['submitted', 'rejected']);
    expect(await submit(asker, { payload: { amount: 5 } })).toMatchObject({ state: 'approved', stages: [] });
  });

  test('tells conditions the backlog of pending requests', async () => {
    const { asker } = await openOffice(system, {}, { autoApprove: 'backlog >= 2' });
    const states = [await submit(asker), await submit(asker), await submit(asker)].map(({ state }) => state);
    expect(states).toEqual(['pending', 'pending', 'approved']);
  });
});

test('a request exists for its requester and chain, approvers, executors, admins and auditors alone', async () => {
  const {
    tenant,
    asker: stranger,
    ann,
  } = await openOffice(
    system,
    { escalate: [{ approvers: { users: ['cfo'] } }] },
    { execute: { by: { roles: ['treasury'] } } },
  );
  const sponsor = await tenant.principal('sponsor');
  const planner = await tenant.principal('planner', { kind: 'agent', manager: sponsor.id });
  const bot = await tenant.principal('bot', { kind: 'agent', manager: planner.id });
  const [cfo, teller, auditor, runner] = await Promise.all([
    tenant.principal('cfo'),
    tenant.principal('teller', { roles: ['treasury'] }),
    tenant.principal('auditor', { roles: ['auditor'] }),
    tenant.principal('runner', { roles: ['executor'] }),
  ]);
  const request = await submit(bot);
  expect(request).toMatchObject({
    content: { chain: [planner.id, sponsor.id] },
    sponsor: sponsor.id,
    people: { [sponsor.id]: { name: 'sponsor' } },
  });

  for (const reader of [bot, planner, sponsor, ann, cfo, teller, auditor, tenant.admin])
    await read(reader, request);
  const unknown = await stranger.refused('not-found', 'GET', pathOf({ id: randomUUID() }));
  for (const outsider of [stranger, runner, (await system.tenant()).admin]) {
    expect((await outsider.refused('not-found', 'GET', pathOf(request, '?wait=50s'))).title).toBe(
      unknown.title,
    );
    await outsider.refused('not-found', 'PATCH', pathOf(request), { title: 'Mine' });
    await outsider.refused('not-found', 'POST', pathOf(request, '/votes'), { decision: 'approve' });
    await outsider.refused('not-found', 'POST', pathOf(request, '/comments'), { text: 'Hello' });
    for (const action of ['/cancel', '/claim', '/escalate', '/submit', '/resubmit'])
      await outsider.refused('not-found', 'POST', pathOf(request, action));
  }
  await read(sponsor, await submit(bot, { draft: true }));
});

test('a wait that runs out answers with the request as it stands', async () => {
  const { asker } = await openOffice(system);
  expect((await read(asker, await submit(asker), '?wait=50ms')).state).toBe('pending');
});

describe('a draft', () => {
  test('is unplanned and unseen by approvers until it is submitted', async () => {
    const { asker, ann } = await openOffice(system);
    const draft = await submit(asker, { draft: true, action: 'unknown', description: 'Rough' });
    expect(draft).toMatchObject({
      state: 'draft',
      stages: [],
      allowedActions: ['comment', 'edit', 'submit', 'delete', 'cancel'],
    });
    await ann.refused('not-found', 'GET', pathOf(draft));
    await asker.refused('no-matching-policy', 'POST', pathOf(draft, '/submit'));

    await asker.ok('PATCH', pathOf(draft), { action: 'pay', description: null });
    expect(await post(asker, draft, '/submit')).toMatchObject({
      state: 'pending',
      content: { description: null, policies: [{ name: 'p' }] },
    });
    expect((await approve(ann, draft)).votes).toMatchObject([{ counted: true }]);
    await asker.refused('invalid-state', 'DELETE', pathOf(draft));
  });

  test('is deleted by its requester alone, and is then gone for everyone', async () => {
    const { tenant, asker } = await openOffice(system);
    const draft = await submit(asker, { draft: true });
    await tenant.admin.refused('forbidden', 'DELETE', pathOf(draft));
    await asker.ok('DELETE', pathOf(draft));
    for (const reader of [asker, tenant.admin]) await reader.refused('not-found', 'GET', pathOf(draft));
    expect(await verbsOf(tenant, draft)).toEqual(['drafted', 'deleted']);
  });
});

describe('an edit', () => {
  test("is the requester's alone, and is planned afresh or not at all", async () => {
    const { tenant, asker, ann } = await openOffice(system);
    await tenant.policy('large', {
      match: { when: 'has(payload.large)' },
      stages: [{ name: 'cy', approvers: { users: ['cy'] } }],
    });
    const request = await submit(asker);
    for (const other of [ann, tenant.admin])
      await other.refused('forbidden', 'PATCH', pathOf(request), { title: 'Mine' });
    await asker.refused('no-matching-policy', 'PATCH', pathOf(request), { action: 'unknown' });
    await asker.refused('validation', 'PATCH', pathOf(request), {});

    const edited = await asker.ok<RequestView>('PATCH', pathOf(request), { payload: { large: true } });
    expect([edited.revision, edited.content.title, edited.stages.map(({ id }) => id).sort()]).toEqual([
      2,
      request.content.title,
      ['large/cy', 'p/s'],
    ]);
  });

  test('with `If-Match` refuses a lost update', async () => {
    const { asker } = await openOffice(system);
    const request = await submit(asker);
    const etag = (await asker.send('GET', pathOf(request))).headers.get('etag')!;
    const answers = await Promise.all(
      ['One', 'Two', 'Three'].map((title) =>
        asker.send('PATCH', pathOf(request), { title }, { 'if-match': etag }),
      ),
    );
    expect(answers.map(({ code }) => code ?? 'ok').sort()).toEqual(['conflict', 'conflict', 'ok']);
    expect(
      (await asker.ok('PATCH', pathOf(request), { title: 'Four' }, { 'if-match': '"2"' })).revision,
    ).toBe(3);
  });

  test('without it keeps the fields of both racing edits', async () => {
    const { asker } = await openOffice(system);
    const request = await submit(asker);
    await Promise.all(
      [{ title: 'New' }, { preview: '+1' }].map((changes) => asker.ok('PATCH', pathOf(request), changes)),
    );
    expect((await read(asker, request)).content).toMatchObject({ revision: 3, title: 'New', preview: '+1' });
  });

  test('cannot grow a request past the limit on a body', async () => {
    const { asker } = await openOffice(system);
    const text = 'x'.repeat(150_000);
    const request = await submit(asker, { description: text });
    await asker.refused('too-large', 'PATCH', pathOf(request), { preview: text });
    expect((await read(asker, request)).revision).toBe(1);
  });
});

test('the requester or an admin cancels, until the work has started', async () => {
  const { tenant, asker, ann } = await openOffice(system, { quorum: 1 });
  const pending = await submit(asker);
  await ann.refused('forbidden', 'POST', pathOf(pending, '/cancel'));
  expect((await post(asker, pending, '/cancel', { reason: 'Paid by card' })).decision).toEqual({
    state: 'cancelled',
    cause: 'requester',
    by: asker.id,
    reason: 'Paid by card',
  });

  const [unused, started] = [
    await approve(ann, await submit(asker)),
    await approve(ann, await submit(asker)),
  ];
  expect((await post(tenant.admin, unused, '/cancel')).state).toBe('cancelled');
  await post(asker, started, '/executions', { digest: started.digest });
  await asker.refused('invalid-state', 'POST', pathOf(started, '/cancel'));
});

test('a rejected request is resubmitted as a new one that links to it', async () => {
  const { asker, ann } = await openOffice(system);
  const first = await submit(asker, { payload: { amount: 900 } });
  await asker.refused('invalid-state', 'POST', pathOf(first, '/resubmit'));
  await reject(ann, first);
  await ann.refused('forbidden', 'POST', pathOf(first, '/resubmit'));

  const second = await post(asker, first, '/resubmit', { payload: { amount: 90 } });
  expect(second).toMatchObject({
    state: 'pending',
    resubmits: first.id,
    votes: [],
    content: { title: first.content.title, payload: { amount: 90 } },
  });
  expect((await read(asker, first)).state).toBe('rejected');
});
