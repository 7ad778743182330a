import { readdir, readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { expiry, type Page, Refusal, type RequestView, type Retention } from '@countersign/contracts';
import { eventually, type TestTenant, useSystem } from '@countersign/test-kit';
import { expect, test } from 'vitest';
import { Workshop } from '../../test/executing.ts';
import { approve, openOffice, pathOf, post, read, reject, submit } from '../../test/office.ts';

const system = useSystem();

/** Moves every event so far of a tenant's requests into the past. */
async function age({ id }: TestTenant, interval: string): Promise<void> {
  await system.sql(`begin; set local session_replication_role = replica;
    update voting.request_events set at = at - interval '${interval}' where tenant_id = '${id}'; commit`);
}

async function runRetention({ admin }: TestTenant): Promise<void> {
  const { lastRunAt } = await admin.ok<Retention>('POST', '/admin/retention/run');
  await eventually(
    'the run has ended',
    async () => (await admin.ok<Retention>('GET', '/admin/retention')).lastRunAt !== lastRunAt,
  );
}

/** The requests of which any table still has a row. */
async function stored({ id }: TestTenant): Promise<string[]> {
  const rows = await system.sql<{ id: string }>(
    `select id from voting.requests where tenant_id = $1
     union select request_id from voting.request_events where tenant_id = $1
     union select request_id from voting.execution_states where tenant_id = $1 order by id`,
    [id],
  );
  return rows.map((row) => row.id);
}

async function archivesOf({ id }: TestTenant): Promise<string> {
  const folder = join(system.dir, 'archive', id, 'requests');
  const files = await Promise.all((await readdir(folder)).map((name) => readFile(join(folder, name))));
  return files.map((file) => gunzipSync(file).toString()).join('');
}

const idsOf = (...requests: RequestView[]): string[] => requests.map(({ id }) => id).sort();

test("a request is archived and removed when its class's time has passed since its last event, unless it is held", async () => {
  const { tenant, asker, ann } = await openOffice(system, { timeout: '30d' });
  await tenant.policy('money', { match: { action: 'wire' }, effect: 'deny', retention: 'financial' });
  const rejected = async (): Promise<RequestView> => reject(ann, await submit(asker), 'Far too much');
  const [standard, held, discussed] = [await rejected(), await rejected(), await rejected()];
  const [financial, pending] = [
    await submit(asker, { action: 'wire' }),
    await approve(ann, await submit(asker)),
  ];
  await submit(asker, { draft: true });
  await asker.ok('DELETE', pathOf(await submit(asker, { draft: true })));
  const hold = await tenant.admin.ok<{ id: string }>('POST', '/admin/holds', {
    matter: 'Case 12',
    request: held.id,
  });

  await age(tenant, '4 years');
  await post(asker, discussed, '/comments', { text: 'Still wanted' });
  await runRetention(tenant);
  await expect.poll(() => stored(tenant)).toEqual(idsOf(held, discussed, financial, pending));
  await asker.refused('not-found', 'GET', pathOf(standard));
  const archives = await archivesOf(tenant);
  expect(archives).toContain(standard.content.salt);
  expect(archives).not.toContain('Far too much');

  await tenant.admin.ok('DELETE', `/admin/holds/${hold.id}`);
  await age(tenant, '4 years');
  await runRetention(tenant);
  await expect.poll(() => stored(tenant)).toEqual(idsOf(pending));
});

test("an execution's progress and stash go with its request", async () => {
  const workshop = await Workshop.open(system);
  const execution = await workshop.start(await workshop.approved());
  await workshop.bot.ok('PUT', `/executions/${execution.id}/stash`, { stash: { before: 1 } });
  await workshop.complete(execution);
  const unsettled = `select from voting.execution_states where id = $1 and state <> 'ended'`;
  await expect.poll(() => system.sql(unsettled, [execution.id])).toEqual([]);

  await age(workshop.tenant, '4 years');
  await runRetention(workshop.tenant);
  await expect.poll(() => stored(workshop.tenant)).toEqual([]);
});

test('the list pages without gaps, and believes the events over a projection', async () => {
  const { tenant, asker } = await openOffice(system);
  const cancelled = await Promise.all([1, 2, 3].map(async () => post(asker, await submit(asker), '/cancel')));
  const pending = await submit(asker);
  await system.sql(`update voting.requests set state = 'cancelled' where id = $1`, [pending.id]);

  const soon = new Date(Date.now() + 60_000).toISOString();
  const listed: string[] = [];
  let cursor: string | undefined;
  do {
    const input = { before: { standard: soon, financial: soon }, limit: 2, cursor };
    const page: Page<{ id: string }> | Refusal = await system.call(expiry.listExpiredRequests, input, {
      tenantId: tenant.id,
    });
    if (page instanceof Refusal) throw new Error(page.detail);
    listed.push(...page.items.map(({ id }) => id));
    cursor = page.nextCursor ?? undefined;
  } while (cursor);
  expect(listed).toEqual(idsOf(...cancelled));
});

test('a removal passes over whatever is still open, or has changed lately', async () => {
  const { tenant, asker } = await openOffice(system);
  const [old, pending] = [await post(asker, await submit(asker), '/cancel'), await submit(asker)];
  await age(tenant, '4 years');
  const young = await post(asker, await submit(asker), '/cancel');

  await system.call(expiry.removeRequests, { ids: idsOf(old, pending, young) }, { tenantId: tenant.id });
  expect(await stored(tenant)).toEqual(idsOf(pending, young));
  expect((await read(asker, young)).state).toBe('cancelled');
});
