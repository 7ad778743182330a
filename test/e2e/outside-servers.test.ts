import { existsSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import { Launched } from '@countersign/launcher/launched';
import { freePort, type Server, startNats, startPostgres, startRedis } from '@countersign/launcher/servers';
import { Countersign } from '@countersign/sdk';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { newAdmin } from './follow-along.ts';
import { folderForTest, launchForTest, newFolder } from './launch.ts';
import { insist, runMainJob } from './main-job.ts';

let root: string;
let servers: Record<'postgres' | 'nats' | 'redis', Server>;
let launched: Launched;

beforeAll(async () => {
  root = await newFolder();
  const [postgres, nats, redis] = await Promise.all([
    startPostgres({ dir: join(root, 'postgres'), durable: false }),
    startNats({ dir: join(root, 'nats') }),
    startRedis({ dir: join(root, 'redis') }),
  ]);
  servers = { postgres, nats, redis };
  const env = {
    DATABASE_URL: postgres.url,
    NATS_URL: nats.url,
    NATS_CREDS: await nats.credsFor('shared'),
    REDIS_URL: redis.url,
  };
  launched = new Launched({ dataDir: join(root, 'data'), args: ['--no-demo'], env });
  await launched.ready();
});

afterAll(async () => {
  await launched.stop();
  await Promise.all(Object.values(servers).map((server) => server.stop()));
  await rm(root, { recursive: true });
});

test('the main job runs on outside servers, and no private one is made', async () => {
  await runMainJob(launched);

  expect(
    ['postgres', 'nats', 'redis'].filter((name) => existsSync(join(launched.folder.path, name))),
  ).toEqual([]);
});

test('NATS credentials are refused, with the reason, where we hold no key of the operator', async () => {
  const { api } = await newAdmin(await launched.ready());
  await expect(api.issueIntegration({ name: 'warehouse' })).rejects.toMatchObject({
    code: 'conflict',
    problem: { detail: expect.stringContaining('NATS_ISSUER') },
  });
});

test.each(['postgres', 'nats', 'redis'] as const)(
  'while %s is down a caller gets 503, and afterwards an answer',
  async (name) => {
    const { url, systemToken } = await launched.ready();
    const { adminToken } = await insist(() =>
      new Countersign({ url, token: systemToken }).createTenant({ name: `without-${name}` }),
    );
    const admin = new Countersign({ url, token: adminToken });
    // A lease needs all three servers.
    const takeLease = () => admin.acquireLock({ resources: [{ type: 'account', id: crypto.randomUUID() }] });
    const before = await insist(takeLease);

    await servers[name].kill();
    const refusal = await takeLease().catch((error) => error);
    await servers[name].start();

    expect(refusal).toMatchObject({ code: 'unavailable', problem: { status: 503 } });
    expect((await insist(takeLease)).id).not.toBe(before.id);
  },
);

test.each(['DATABASE_URL', 'NATS_URL', 'REDIS_URL'])(
  'a %s that leads nowhere is named, and its password is not',
  async (setting) => {
    const scheme = { DATABASE_URL: 'postgres', NATS_URL: 'nats', REDIS_URL: 'redis' }[setting];
    const address = `127.0.0.1:${await freePort()}`;
    const failed = launchForTest({
      dataDir: await folderForTest(),
      env: { [setting]: `${scheme}://user:hunter2@${address}` },
    });

    expect(await failed.exited).toBe(1);
    expect(failed.output).toContain(`${setting} names ${address}, which does not answer`);
    expect(failed.output).not.toContain('hunter2');
  },
);
