import { cp, glob, readFile, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { deadLetterInternals, defineEvents, fact } from '@countersign/contracts';
import { committedEvents, consuming, eventually, scriptedService, useSystem } from '@countersign/test-kit';
import { connect, credsAuthenticator } from 'nats';
import { beforeAll, describe, expect, test, vi } from 'vitest';
import { z } from 'zod';
import { Database, Health, internalContext, newId, Unavailable, Watcher } from '../index.ts';

const { happened } = defineEvents('thing', { happened: { summary: '', data: z.object({}) } });
const system = useSystem({ services: [], env: { COUNTERSIGN_LOG_LEVEL: 'silent' } });
const database = (name = 'escalation-scheduler') => system.replica(name).get(Database);

/** Each time that an event's subject was handed to the handler. */
const deliveries = new Map<string, number>();
/** What the handler throws for a subject, once it has done its work. */
const faults = new Map<string, () => Error | undefined>();

/** Its effect is a count, so doing it twice shows. */
const counting = consuming('counting', [happened], async (batch) => {
  for (const { subject } of batch.events) deliveries.set(subject, (deliveries.get(subject) ?? 0) + 1);
  await database().once(batch, async (tx, fresh) => {
    for (const { subject } of fresh) {
      await tx.query(
        `insert into timers values ($1, 'count', $2, 1)
         on conflict (tenant_id, kind, subject) do update set version = timers.version + 1`,
        [tx.tenantId, subject],
      );
      const fault = faults.get(subject)?.();
      if (fault) throw fault;
    }
  });
});

beforeAll(async () => {
  await system.startService(await scriptedService('notifier', []));
  await system.startService(await scriptedService('escalation-scheduler', [counting]));
});

const emit = (context, ...subjects) =>
  database('notifier').transaction(context, async (tx) =>
    tx.emit(...subjects.map((id) => fact(happened, id, {}))),
  );
const effects = async (subject) => {
  const [row] = await system.sql('select version::int from escalation_scheduler.timers where subject = $1', [
    subject,
  ]);
  return row?.version ?? 0;
};
const { list, replay, discard } = deadLetterInternals('escalation-scheduler');
const deadLetters = async (context) =>
  (await system.call(list, { after: '00000000-0000-0000-0000-000000000000', limit: 10 }, context)).items;
const allPublished = () =>
  eventually(
    'the outbox is empty',
    async () => !(await system.sql('select from notifier.outbox where due_at is not null')).length,
  );

async function publishRaw(subject, body) {
  const authenticator = credsAuthenticator(await readFile(await system.nats.credsFor('test')));
  const nats = await connect({ servers: system.nats.url, authenticator });
  await nats.jetstream().publish(subject, body);
  await nats.close();
}

test('a handler that throws gets the event again', async () => {
  const subject = newId();
  const failures = [new Error('first'), new Error('second')];
  faults.set(subject, () => failures.shift());
  await emit(internalContext(newId()), subject);
  await expect.poll(() => effects(subject)).toBe(1);
  expect(deliveries.get(subject)).toBe(3);
});

test('an event that is delivered twice has one effect', async () => {
  const [context, subject, later] = [internalContext(newId()), newId(), newId()];
  await emit(context, subject);
  await expect.poll(() => effects(subject)).toBe(1);

  const [event] = await committedEvents(system, context.tenantId);
  await publishRaw(`cs.event.${context.tenantId}.thing.happened`, JSON.stringify(event));
  await emit(context, later);
  await expect.poll(() => effects(later)).toBe(1);
  expect([deliveries.get(subject), await effects(subject)]).toEqual([2, 1]);
});

describe.concurrent('dead letters', () => {
  test('an event that keeps failing is listed, holds up no other, and can be replayed', async ({
    expect,
  }) => {
    const [context, poison, good] = [internalContext(newId()), newId(), newId()];
    faults.set(poison, () => new Error('a bug'));
    await emit(context, poison, good);
    await expect.poll(() => effects(good)).toBe(1);

    const letter = await eventually('it is a dead letter', async () => (await deadLetters(context))[0]);
    expect(letter).toMatchObject({ consumer: 'counting', reason: 'a bug', attempts: 5 });
    expect(await deadLetters(internalContext(newId()))).toEqual([]);
    expect((await system.call(replay, { id: letter.id }, context)).code).toBe('conflict');

    faults.delete(poison);
    expect(await system.call(replay, { id: letter.id }, context)).toEqual({});
    expect([await effects(poison), await deadLetters(context)]).toEqual([1, []]);
  });

  test('a message that is not an event is listed, and can be discarded', async ({ expect }) => {
    const context = internalContext(newId());
    await publishRaw(`cs.event.${context.tenantId}.thing.happened`, '{ broken');
    const letter = await eventually('it is a dead letter', async () => (await deadLetters(context))[0]);
    expect(letter.message).toBe('{ broken');
    await system.call(discard, { id: letter.id }, context);
    expect(await deadLetters(context)).toEqual([]);
  });

  test('of a pack, only the line that keeps failing is listed', async ({ expect }) => {
    const [context, poison, good] = [internalContext(newId()), newId(), newId()];
    faults.set(poison, () => new Error('a bug'));
    const lines = [poison, good].map((subject) =>
      JSON.stringify({ id: newId(), tenantid: context.tenantId, subject }),
    );
    await publishRaw(`cs.event.${context.tenantId}.thing.happened`, lines.join('\n'));

    await expect.poll(() => deadLetters(context)).toMatchObject([{ message: lines[0], attempts: 5 }]);
    expect([await effects(poison), await effects(good)]).toEqual([0, 1]);
  });

  test('an outage is waited out, however many attempts it takes', async ({ expect }) => {
    const [context, subject] = [internalContext(newId()), newId()];
    faults.set(subject, () => (deliveries.get(subject)! <= 16 ? new Unavailable('down') : undefined));
    await emit(context, subject);
    await expect.poll(() => effects(subject)).toBe(1);
    expect([deliveries.get(subject), await deadLetters(context)]).toEqual([17, []]);
  });
});

test('a watcher probes again when its event comes, and not for others', async () => {
  const [context, subject, other] = [internalContext(newId()), newId(), newId()];
  let [probes, ready] = [0, false];
  const watching = system
    .replica('escalation-scheduler')
    .get(Watcher)
    .until(
      context,
      { events: [happened], subject, waitMs: 60_000 },
      async () => (probes++, ready || undefined),
    );
  await expect.poll(() => probes).toBe(2);
  await emit(context, other);
  await expect.poll(() => effects(other)).toBe(1);

  ready = true;
  await emit(context, subject);
  expect([await watching, probes]).toEqual([true, 3]);
});

test.each([-3_600_000, 400])(
  'a wait lasts its time although the wall clock is stepped by %d ms',
  async (stepMs) => {
    const [began, trueNow] = [performance.now(), Date.now];
    using now = vi.spyOn(Date, 'now');
    await system
      .replica('escalation-scheduler')
      .get(Watcher)
      .until(internalContext(newId()), { waitMs: 300 }, async () => {
        now.mockImplementation(() => trueNow() + stepMs);
      });
    expect(performance.now() - began).toBeGreaterThanOrEqual(300);
  },
);

describe('nothing committed is lost', () => {
  const store = () => join(system.dir, 'nats', 'jetstream');
  const isReady = async (name) => (await system.replica(name).get(Health).readiness()).ready;

  test('while NATS is down', async () => {
    const subject = newId();
    await system.nats.kill();
    await emit(internalContext(newId()), subject);
    await expect.poll(() => isReady('notifier')).toBe(false);
    await system.nats.start();
    await expect.poll(() => effects(subject)).toBe(1);
  });

  test('while Postgres is down, and callers are told so', async () => {
    const subject = newId();
    await system.postgres.kill();
    await expect(emit(internalContext(newId()), subject)).rejects.toThrow(Unavailable);
    expect(await isReady('notifier')).toBe(false);
    await system.postgres.start();
    await expect.poll(() => isReady('notifier')).toBe(true);
    await emit(internalContext(newId()), subject);
    await expect.poll(() => effects(subject)).toBe(1);
  });

  test('when the stream loses its tail, although its consumer had read further', async () => {
    const [context, kept, read, unread] = [internalContext(newId()), newId(), newId(), newId()];
    const [folder] = await Array.fromAsync(glob(join(store(), '**', 'COUNTERSIGN', 'msgs')));
    await emit(context, kept);
    await expect.poll(() => effects(kept)).toBe(1);
    await allPublished();
    await system.nats.stop();
    await cp(folder, join(system.dir, 'older'), { recursive: true });
    await system.nats.start();

    await emit(context, read, newId(), newId());
    await expect.poll(() => effects(read)).toBe(1);
    await system.stopService('escalation-scheduler');
    await emit(context, unread);
    await allPublished();
    await system.nats.stop();
    await rm(folder, { recursive: true });
    await cp(join(system.dir, 'older'), folder, { recursive: true });
    await system.nats.start();

    await system.startService(await scriptedService('escalation-scheduler', [counting]));
    await expect.poll(() => effects(unread)).toBe(1);
    await expect.poll(() => deliveries.get(read)).toBe(2);
    expect([await effects(read), deliveries.get(kept)]).toEqual([1, 1]);
  });

  test('when NATS loses its whole store', async () => {
    const subject = newId();
    await system.stopService('escalation-scheduler');
    await emit(internalContext(newId()), subject);
    await allPublished();
    await system.nats.kill();
    await rm(store(), { recursive: true });
    await system.nats.start();
    await system.startService(await scriptedService('escalation-scheduler', [counting]));
    await expect.poll(() => effects(subject)).toBe(1);
  });
});
