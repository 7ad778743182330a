import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import { useSystem } from '@countersign/test-kit';
import { connect, credsAuthenticator } from 'nats';
import { expect, onTestFinished, test } from 'vitest';
import { Listener, lock, subjectsOf } from '../../test/listener.ts';

const system = useSystem({ services: ['gateway', 'policy', 'lock-manager', 'audit'] });

test('clients share one read of the log, and with none the log is not read', async () => {
  const authenticator = credsAuthenticator(await system.nats.issueUser('test'));
  const bus = await connect({ servers: system.nats.url, authenticator });
  onTestFinished(() => bus.close());
  const reads: unknown[] = [];
  bus.subscribe('cs.call.audit.readLog', {
    callback: (_, message) => reads.push(message.json<{ input: object }>().input),
  });
  await bus.flush();

  const { admin } = await system.tenant();
  await lock(admin);
  await expect
    .poll(() => system.sql(`select 1 from audit.leaves where type = 'lease.granted'`))
    .toHaveLength(1);
  await bus.flush();
  expect(reads).toEqual([]);

  const clients = 20;
  const listeners = await Promise.all(
    Array.from({ length: clients }, () => new Listener(system.url, { token: admin.token }).subscribed()),
  );
  await bus.flush();
  reads.length = 0;
  const lease = await lock(admin);
  for (const listener of listeners) await expect.poll(() => subjectsOf(listener.items)).toEqual([lease]);
  await bus.flush();
  expect(reads.length).toBeLessThan(clients / 2);
});

test('an outage closes the socket, and its cursor still holds after NATS has lost everything', async () => {
  const { admin } = await system.tenant();
  const subscription = { token: admin.token, events: ['lease.granted'] };
  const first = await new Listener(system.url, subscription).subscribed();
  const before = await lock(admin);
  await expect.poll(() => subjectsOf(first.items)).toEqual([before]);

  await system.nats.kill();
  expect(await first.refusal()).toMatch(/^4503 /);
  await rm(join(system.dir, 'nats', 'jetstream'), { recursive: true });
  await system.nats.start();
  for (const path of ['/locks', '/events']) await expect.poll(() => admin.ok('GET', path)).toBeDefined();

  const after = await lock(admin);
  const second = new Listener(system.url, { ...subscription, cursor: first.items[0].cursor });
  await expect.poll(() => subjectsOf(second.items)).toEqual([after]);
});
