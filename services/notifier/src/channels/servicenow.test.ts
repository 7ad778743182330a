import { beforeAll, describe, test } from 'vitest';
import { FakeServiceNow } from '../../test/fake-servicenow.ts';
import { Loopback } from '../../test/loopback.ts';
import { Office, only } from '../../test/office.ts';
import { systemWithFakes } from '../../test/world.ts';

beforeAll(systemWithFakes);

async function open(stage, actions = []) {
  const office = await Office.open({ unlisted: true, stage });
  const instance = new FakeServiceNow();
  const server = await Loopback.start((request) => instance.answer(request));
  await office.admin.ok('PUT', '/channels/servicenow', { url: server.url, login: instance.login, actions });
  return { office, instance, server };
}

const named = { channels: ['servicenow'] };

describe.concurrent('ServiceNow', () => {
  test('one record follows a request through edits, votes and its execution', async ({ expect }) => {
    const { office, instance } = await open({ ...named, quorum: 2 }, ['pay']);
    const { rae, ann, bob } = office;
    const { id } = await office.submit();
    await expect.poll(() => instance.records).toMatchObject([{ correlation_id: id, approval: 'requested' }]);
    const record = only(instance.records);

    const { digest } = await rae.ok('PATCH', `/requests/${id}`, { title: 'Pay less' });
    await ann.ok('POST', `/approvals/${id}/approve`, { digest });
    await expect.poll(() => record.description).toContain('ann approved');
    expect(record.short_description).toBe('Countersign: Pay less');
    await bob.ok('POST', `/approvals/${id}/approve`, { digest });
    await expect.poll(() => record.approval).toBe('approved');

    const execution = await rae.ok('POST', `/requests/${id}/executions`, { digest });
    await rae.ok('POST', `/executions/${execution.id}/complete`, { outcome: 'succeeded' });
    await expect.poll(() => instance.records).toMatchObject([{ close_code: 'successful' }]);
    expect((await office.log({ channel: 'servicenow', state: 'sent' }))[0].messageId).toBe(record.sys_id);
  });

  test('a request that no tier reports gets a record if its action is listed', async ({ expect }) => {
    const { office, instance } = await open({}, ['PAY*']);
    const { id } = await office.submit();
    await office.ann.ok('POST', `/approvals/${id}/reject`, { reason: 'Paid already' });
    await expect
      .poll(() => instance.records)
      .toMatchObject([{ approval: 'rejected', description: expect.stringContaining('> Paid already') }]);
  });

  test('a creation whose answer was lost is found, and not made again', async ({ expect }) => {
    const { office, instance } = await open(named);
    instance.lostAnswers.push('drop');
    await office.submit();
    expect(await office.ended(1, { channel: 'servicenow' })).toMatchObject([
      { state: 'sent', attempts: 2, messageId: only(instance.records).sys_id },
    ]);
  });

  test("a title reaches no query, long text is cut, and a stranger's record is never taken for ours", async ({
    expect,
  }) => {
    const { office, instance, server } = await open(named);
    const stranger = { sys_id: 'abc', correlation_id: '', short_description: 'Replace the router' };
    instance.records.push({ ...stranger });
    instance.ignoresQueries = true;
    const { id } = await office.submit({
      title: `javascript:x^ORactive=true\n${'y'.repeat(300)}`,
      preview: 'z'.repeat(9000),
    });
    await office.ended(1, { channel: 'servicenow' });

    expect(server.received.map(({ url }) => url.searchParams.get('sysparm_query'))).toEqual([
      `correlation_id=${id}`,
      null,
    ]);
    const [theirs, ours] = instance.records;
    expect(theirs).toEqual(stranger);
    expect(ours.short_description).toBe(
      `${'Countersign: javascript:x^ORactive=true '.padEnd(154, 'y')} [cut]`,
    );
    expect(ours.description).toMatch(/^.{3994} \[cut]$/s);
  });

  test('a record that someone deleted is made again', async ({ expect }) => {
    const { office, instance } = await open(named);
    const request = await office.submit();
    await office.ended(1, { channel: 'servicenow' });
    instance.records.pop();
    await office.approve(office.ann, request);
    await expect.poll(() => instance.records).toMatchObject([{ approval: 'approved' }]);
  });

  test('a test makes a record', async ({ expect }) => {
    const { office, instance } = await open({});
    const { messageId } = await office.admin.ok('POST', '/channels/servicenow/test', {});
    expect(instance.records).toMatchObject([{ sys_id: messageId, approval: 'not requested' }]);
  });
});
