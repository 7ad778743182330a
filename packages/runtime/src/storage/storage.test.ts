import { callEvents, fact } from '@countersign/contracts';
import { committedEvents, scriptedService, useSystem } from '@countersign/test-kit';
import { Redis } from 'ioredis';
import { beforeAll, expect, test } from 'vitest';
import { Database, GroupCommit, internalContext, Jobs, newId, prepareDatabase } from '../index.ts';

const system = useSystem({ services: [] });
const service = () => scriptedService('escalation-scheduler', []);
const database = () => system.replica('escalation-scheduler').get(Database);
beforeAll(async () => system.startService(await service()));

const insert = (tx, ...subjects) =>
  tx.query(`insert into timers select $1, 'test', unnest($2::text[]), 0`, [tx.tenantId, subjects]);
const rowsOf = (table, { tenantId }) =>
  system.sql(`select *, xmin::text from escalation_scheduler.${table} where tenant_id = $1`, [tenantId]);
const something = fact(callEvents.refused, 'subject', { operation: 'test', code: 'conflict' });

test('a change and its events commit together or not at all', async () => {
  const context = internalContext(newId());
  const failing = database().transaction(context, async (tx) => {
    await insert(tx, 'lost');
    tx.emit(something);
    throw new Error('too late');
  });
  await expect(failing).rejects.toThrow('too late');
  expect([await rowsOf('timers', context), await rowsOf('outbox', context)]).toEqual([[], []]);
});

test('work that swallows a failed statement is not reported as committed', async () => {
  const careless = database().transaction(internalContext(newId()), (tx) =>
    tx.query('select 1 / 0').catch(String),
  );
  await expect(careless).rejects.toThrow('after one of its statements had failed');
});

test('concurrent commands share one commit, and each event names its own caller', async () => {
  const group = new GroupCommit<string, string>(database(), async (tx, entries) => {
    await insert(tx, ...entries.map(({ command }) => command));
    for (const entry of entries) entry.emit({ ...something, subject: entry.command });
    return entries.map(({ command }) => command);
  });
  const context = internalContext(newId());
  const ids = [newId(), newId(), newId()];
  const submit = (id) => group.submit({ ...context, caller: { id, kind: 'human', roles: [] } }, id);
  expect(await Promise.all(ids.map(submit))).toEqual(ids);

  expect(new Set((await rowsOf('timers', context)).map((row) => row.xmin)).size).toBe(1);
  expect(await rowsOf('outbox', context)).toHaveLength(1);
  const events = await committedEvents(system, context.tenantId);
  expect(events.map(({ subject, actorid }) => [subject, actorid])).toEqual(ids.map((id) => [id, id]));

  const [fresh, other] = [newId(), newId()];
  const outcomes = await Promise.allSettled([fresh, ids[0], other].map(submit));
  expect(outcomes.map(({ status }) => status)).toEqual(['fulfilled', 'rejected', 'fulfilled']);
});

test.each([
  [
    'goes on after a failed statement',
    (tx) => tx.query('select 1 / 0').catch(String),
    'statements had failed',
  ],
  ['emits an event', async (tx) => tx.emit(something), 'cannot record'],
])('a read fails if it %s, and the next does not', async (_, work, message) => {
  const context = internalContext(newId());
  await expect(database().read(context, work)).rejects.toThrow(message);
  expect(await database().read(context, (tx) => tx.query('select 1 as one'))).toEqual([{ one: 1 }]);
});

test("a deadlock's victim is run again", async () => {
  const context = internalContext(newId());
  await database().transaction(context, (tx) => insert(tx, 'a', 'b'));
  const locked = { a: Promise.withResolvers<void>(), b: Promise.withResolvers<void>() };
  let attempts = 0;
  const cross = (first, second) =>
    database().transaction(context, async (tx) => {
      attempts++;
      await tx.query('update timers set version = version + 1 where subject = $1', [first]);
      locked[first].resolve();
      await locked[second].promise;
      await tx.query('update timers set version = version + 1 where subject = $1', [second]);
    });
  await Promise.all([cross('a', 'b'), cross('b', 'a')]);
  expect(attempts).toBeGreaterThan(2);
  expect((await rowsOf('timers', context)).map((row) => row.version)).toEqual(['2', '2']);
});

test('two migrations started at once both succeed', async () => {
  const services = [{ definition: await scriptedService('notifier', []), password: "it's" }];
  await Promise.all([
    prepareDatabase(system.postgres.url, services),
    prepareDatabase(system.postgres.url, services),
  ]);
  const applied = await system.sql(
    'select count(*) = count(distinct hash) as once from countersign_migrations.notifier',
  );
  expect(applied).toEqual([{ once: true }]);
});

test('a service refuses to start as a role that bypasses row-level security', async () => {
  await expect(system.startService(await service(), { DATABASE_URL: system.postgres.url })).rejects.toThrow(
    'bypasses row-level security',
  );
});

test('a periodic job is run by the replica that is elected, and by none while its term lasts', async () => {
  const redis = new Redis(system.redis.url);
  await redis.set('cs:job:escalation-scheduler:taken', 'another replica');
  redis.disconnect();

  const runs = { taken: 0, free: 0 };
  const jobs = system.replica('escalation-scheduler').get(Jobs);
  for (const name of ['taken', 'free']) jobs.every(name, 50, async () => runs[name]++);
  await expect.poll(() => runs.free).toBeGreaterThan(2);
  expect(runs.taken).toBe(0);
});

test('eager work is under its tenant from its first statement, and fails with a write left to the commit', async () => {
  const context = internalContext(newId());
  const store = (...subjects) =>
    database().transaction(
      context,
      async (tx) => {
        tx.withCommit(
          insert(tx, ...subjects)
            .then(String)
            .then(String),
        );
        tx.emit(something);
      },
      { eager: true },
    );
  await store('a');
  await expect(store('b', 'a')).rejects.toMatchObject({ code: '23505' });
  expect([(await rowsOf('timers', context)).length, (await rowsOf('outbox', context)).length]).toEqual([
    1, 1,
  ]);
});

test('prepared work reuses its statements under each tenant, and makes them again after a failure', async () => {
  const store = (context, subject) =>
    database().transaction(
      context,
      async (tx) => {
        await Promise.all([tx.query('select 1 / length($1)', [subject]), insert(tx, subject)]);
        const seen = await tx.query('select subject from timers where kind = $1', ['test']);
        const [{ count }] = await tx.query('select count(*) from pg_prepared_statements');
        return { seen, isPrepared: count > 0 };
      },
      { prepared: true },
    );
  await expect(store(internalContext(newId()), '')).rejects.toMatchObject({ code: '22012' });

  const results = [];
  for (const subject of ['a', 'b', 'c']) results.push(await store(internalContext(newId()), subject));
  expect(results.map(({ seen }) => seen)).toEqual([
    [{ subject: 'a' }],
    [{ subject: 'b' }],
    [{ subject: 'c' }],
  ]);
  expect(results.at(-1).isPrepared).toBe(true);
});
