import { randomUUID } from 'node:crypto';
import {
  applications,
  type Arguments,
  type Caller,
  executions,
  governancePrefix,
  type JsonObject,
  type Page,
  Refusal,
  type RequestView,
  voting,
} from '@countersign/contracts';
import { type Actor, useSystem } from '@countersign/test-kit';
import { describe, expect, test } from 'vitest';
import { approve, type Office, openOffice, pathOf, post, read, submit } from '../../test/office.ts';

const system = useSystem();

type Submission = Arguments<typeof applications.submitForCaller>;

/** An application that acts for a principal. */
function acting({ id, tenantId }: Actor, owns = 'vm.'): { tenantId: string; caller: Caller } {
  return { tenantId, caller: { id, kind: 'human', roles: [], owns } };
}

function accepted<Output>(answer: Output | Refusal): Output {
  if (answer instanceof Refusal) throw new Error(`${answer.code}: ${answer.detail}`);
  return answer;
}

const proposal = { action: 'vm.create', title: 'A machine' };

/** Policy `vm` takes one approval from the group `leads`. */
async function officeWithMachines(rest: JsonObject = {}): Promise<Office> {
  const office = await openOffice(system);
  const stages = [{ name: 'lead', approvers: { group: 'leads' } }];
  await office.tenant.policy('vm', { match: { action: 'vm.*' }, stages, ...rest });
  return office;
}

async function submitFor({ asker, ann }: Office, fields: Partial<Submission> = {}): Promise<RequestView> {
  const submission = { id: randomUUID(), proposal, groups: { leads: [ann.id] }, ...fields };
  return accepted(await system.call(applications.submitForCaller, submission, acting(asker)));
}

describe('submitting', () => {
  test('the application chooses the id, its caller is the requester, and its groups are frozen into the content', async () => {
    const office = await officeWithMachines();
    const id = randomUUID();
    const request = await submitFor(office, { id });
    expect(request).toMatchObject({
      id,
      state: 'pending',
      content: { requester: office.asker.id, groups: { leads: [office.ann.id] } },
    });
    await office.bob.refused('not-found', 'GET', pathOf(request));
    expect((await approve(office.ann, request)).state).toBe('approved');
  });

  test('the same id gives the same request, in a race and after its policy has gone', async () => {
    const office = await officeWithMachines();
    const id = randomUUID();
    const racing = await Promise.all(Array.from({ length: 5 }, () => submitFor(office, { id })));
    await office.tenant.policy('vm', { match: { action: 'nothing' }, effect: 'deny' });
    const digests = [...racing, await submitFor(office, { id })].map(({ digest }) => digest);
    expect(new Set(digests).size).toBe(1);
    const submitted = (await office.tenant.events()).filter(({ type }) => type.includes('request.submitted'));
    expect(submitted).toHaveLength(1);
  });

  test("the id of another caller's request, another application's or a deleted draft is refused", async () => {
    const office = await officeWithMachines();
    const { asker, ann, bob } = office;
    const [owned, plain, draft] = [
      await submitFor(office),
      await submit(asker),
      await submit(asker, { draft: true }),
    ];
    await asker.ok('DELETE', pathOf(draft));
    for (const [{ id }, caller] of [
      [owned, bob],
      [plain, asker],
      [draft, asker],
    ] as const) {
      const answer = await system.call(
        applications.submitForCaller,
        { id, proposal, groups: { leads: [ann.id] } },
        acting(caller),
      );
      expect(answer).toMatchObject({ code: 'invalid-state' });
    }
  });

  test('an application submits only under its own prefix, and a caller with none not at all', async () => {
    const { asker } = await officeWithMachines();
    const submission = { id: randomUUID(), proposal: { action: 'pay', title: 'Pay' } };
    const { tenantId, caller } = acting(asker);
    for (const owns of ['vm.', undefined]) {
      const answer = await system.call(applications.submitForCaller, submission, {
        tenantId,
        caller: { ...caller, owns },
      });
      expect(answer).toMatchObject({ code: 'forbidden' });
    }
  });

  test.each(['countersign.policy.activate', 'CounterSign.policy.activate'])(
    'nobody reaches %s by submitting, drafting, editing or resubmitting',
    async (action) => {
      const { asker } = await openOffice(system);
      await asker.refused('forbidden', 'POST', '/requests', { action, title: 'Mine' });
      await asker.refused('forbidden', 'POST', '/requests', { action, title: 'Mine', draft: true });
      const request = await submit(asker);
      await asker.refused('forbidden', 'PATCH', pathOf(request), { action });
      await post(asker, request, '/cancel');
      const { detail } = await asker.refused('forbidden', 'POST', pathOf(request, '/resubmit'), { action });
      expect(detail).toContain('the application that owns countersign.*');
    },
  );
});

describe('an owned request', () => {
  test('is edited and resubmitted by its application alone, which keeps its groups and its prefix', async () => {
    const office = await officeWithMachines();
    const { asker, ann } = office;
    const request = await submitFor(office);
    const { id } = request;
    expect((await read(asker, request)).allowedActions).toEqual(['comment', 'cancel']);
    await asker.refused('forbidden', 'PATCH', pathOf(request), { action: 'pay' });
    expect(await system.call(voting.editRequest, { id, action: 'pay' }, acting(asker))).toMatchObject({
      code: 'forbidden',
    });
    const edited = accepted(
      await system.call(voting.editRequest, { id, title: 'Two machines' }, acting(asker)),
    );
    expect(edited).toMatchObject({ revision: 2, content: { groups: { leads: [ann.id] } } });

    await post(asker, request, '/cancel');
    await asker.refused('forbidden', 'POST', pathOf(request, '/resubmit'), { action: 'pay' });
    const again = accepted(await system.call(voting.resubmitRequest, { id }, acting(asker)));
    expect(again).toMatchObject({ resubmits: id, content: { groups: { leads: [ann.id] } } });
    expect((await post(office.tenant.admin, again, '/cancel')).state).toBe('cancelled');
  });

  test('is neither started nor pulled by its requester, an executor or another application', async () => {
    const office = await officeWithMachines();
    const { asker, ann, tenant } = office;
    const runner = await tenant.principal('runner', { kind: 'service', roles: ['executor', 'auditor'] });
    const { id, digest } = await approve(ann, await submitFor(office));
    for (const caller of [asker, runner]) {
      await caller.refused('forbidden', 'POST', `/requests/${id}/executions`, { digest });
      expect(await caller.ok('POST', '/executions/next', { actions: ['*'] })).toMatchObject({
        execution: null,
      });
    }
    const other = acting(asker, 'tokens.');
    expect(await system.call(executions.startExecution, { id, digest }, other)).toMatchObject({
      code: 'forbidden',
    });
    expect(await system.call(executions.pullExecution, { actions: ['*'] }, other)).toMatchObject({
      execution: null,
    });
  });

  test("is run by its application, whatever `execute.by` and the caller's own limit say", async () => {
    const office = await officeWithMachines({ execute: { by: { users: ['cy'] } } });
    const { asker, ann, tenant } = office;
    await tenant.admin.ok('PATCH', `/principals/${asker.id}`, { maxExecutions: 1 });
    const [first, second] = [
      await approve(ann, await submitFor(office)),
      await approve(ann, await submitFor(office)),
    ];

    const { id } = accepted(
      await system.call(executions.startExecution, { id: first.id, digest: first.digest }, acting(asker)),
    );
    const pulled = await system.call(executions.pullExecution, { actions: ['vm.*'] }, acting(asker));
    expect(pulled).toMatchObject({ execution: { requestId: second.id } });
    const done = await system.call(executions.completeExecution, { id, outcome: 'succeeded' }, acting(asker));
    expect(done).toMatchObject({ state: 'completed' });
  });

  test('is not kept alive or reported on by its requester, in whose name its lease is held', async () => {
    const office = await officeWithMachines();
    const { asker, ann } = office;
    const request = await approve(ann, await submitFor(office));
    const start = { id: request.id, digest: request.digest };
    const { id } = accepted(await system.call(executions.startExecution, start, acting(asker)));

    await asker.refused('forbidden', 'POST', `/executions/${id}/complete`, { outcome: 'succeeded' });
    await asker.refused('forbidden', 'POST', `/executions/${id}/heartbeat`, {});
    await asker.refused('forbidden', 'PUT', `/executions/${id}/stash`, { stash: 1 });
    await asker.refused('forbidden', 'GET', `/executions/${id}/stash`);
    await asker.refused('forbidden', 'DELETE', `/locks/${id}`);
    expect((await read(asker, request)).state).toBe('applying');
  });

  test('is left to its application to judge once its requester has been deactivated', async () => {
    const office = await officeWithMachines();
    const { id, digest } = await approve(office.ann, await submitFor(office));
    await office.tenant.admin.ok('PATCH', `/principals/${office.asker.id}`, { active: false });
    const started = await system.call(executions.startExecution, { id, digest }, acting(office.asker));
    expect(started).toMatchObject({ requestId: id });
  });
});

test("the recipient of a governed secret sees its request, and a `recipient` in another's payload gives nothing", async () => {
  const { asker, tenant } = await openOffice(system);
  const dee = await tenant.principal('dee');
  const stages = [{ name: 's', approvers: { roles: ['finance'] } }];
  await tenant.policy('tokens', { match: { action: 'countersign.token.issue' }, stages });
  const payload = { recipient: dee.id };
  const submission = {
    id: randomUUID(),
    proposal: { action: 'countersign.token.issue', title: 'A token', payload },
  };
  const governed = accepted(
    await system.call(applications.submitForCaller, submission, acting(asker, governancePrefix)),
  );

  await dee.refused('not-found', 'GET', pathOf(await submit(asker, { payload })));
  expect((await read(dee, governed)).allowedActions).toEqual(['comment']);
  const { items } = await dee.ok<Page<RequestView>>('GET', '/requests');
  expect(items.map(({ id }) => id)).toEqual([governed.id]);
});
