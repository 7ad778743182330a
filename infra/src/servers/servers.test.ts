import { once } from 'node:events';
import { mkdir, mkdtemp, readFile, rm, writeFile } from 'node:fs/promises';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Redis } from 'ioredis';
import { connect, credsAuthenticator } from 'nats';
import pg from 'pg';
import { describe, expect, onTestFinished, test } from 'vitest';
import { freePort, type NatsServer, type Server, startNats, startPostgres, startRedis } from './index.ts';
import { postgresBinaries } from './postgres-binaries.ts';

/** The folder is closed to other users, which is the hard case for a Postgres that root starts. */
async function started<Started extends Server>(start: (options: { dir: string }) => Promise<Started>) {
  const dir = await mkdtemp(join(tmpdir(), 'countersign server '));
  const server = await start({ dir });
  onTestFinished(async () => {
    await server.stop();
    await rm(dir, { recursive: true });
  });
  return server;
}

function withWrongPassword(url: string): string {
  return Object.assign(new URL(url), { password: 'wrong' }).href;
}

test.each(Object.entries({ Postgres: startPostgres, NATS: startNats, Redis: startRedis }))(
  '%s chooses again when a free port is taken first',
  async (_, start) => {
    const [taken, free] = [await freePort(), await freePort()];
    const stranger = createServer((socket) => socket.resetAndDestroy()).listen(taken, '127.0.0.1');
    await once(stranger, 'listening');
    onTestFinished(() => void stranger.close());
    const choices = [taken, free];

    const server = await started(({ dir }) =>
      start({ dir, durable: false, port: async () => choices.shift()! }),
    );

    expect(server.port).toBe(free);
  },
);

describe('a private Postgres', () => {
  async function query(url: string, text: string) {
    const client = new pg.Client(url);
    await client.connect();
    return client.query(text).finally(() => client.end());
  }

  test('needs its password, speaks Unicode, and keeps a commit through kill -9', async () => {
    const postgres = await started(startPostgres);
    await expect(query(withWrongPassword(postgres.url), 'select')).rejects.toThrow('password');
    await query(postgres.url, `create table kept as select lower('ZOË 山田') as name`);

    await postgres.kill();
    await postgres.start();

    const { rows } = await query(postgres.url, `select name, current_setting('fsync') as fsync from kept`);
    expect(rows).toEqual([{ name: 'zoë 山田', fsync: 'on' }]);
  });

  test('starts again once a worker of the killed server has gone', async () => {
    let logFile;
    const postgres = await started(({ dir }) =>
      startPostgres({ dir, durable: false, logFile: (logFile = join(dir, 'log')) }),
    );
    const { rows } = await query(
      postgres.url,
      `select pid from pg_stat_activity where backend_type = 'walwriter'`,
    );
    process.kill(rows[0].pid, 'SIGSTOP');
    await postgres.kill();

    const starting = postgres.start();
    await expect
      .poll(() => readFile(logFile, 'utf8'))
      .toContain('pre-existing shared memory block')
      .finally(() => process.kill(rows[0].pid, 'SIGCONT'));
    await starting;

    expect((await query(postgres.url, 'select 1 as up')).rows).toEqual([{ up: 1 }]);
  });

  test('names the version that made its data, when that one is not to be had', async () => {
    const dir = await mkdtemp(join(tmpdir(), 'countersign-'));
    onTestFinished(() => rm(dir, { recursive: true }));
    await mkdir(join(dir, 'data'));
    await writeFile(join(dir, 'data/PG_VERSION'), '99\n');
    await expect(postgresBinaries(join(dir, 'data'))).rejects.toThrow(
      `Postgres 99, which made the data in ${dir}, is not installed`,
    );
  });
});

describe('a private Redis', () => {
  async function command(url: string, name: string, ...args: string[]) {
    const client = new Redis(url, { retryStrategy: () => null }).on('error', () => undefined);
    return client.call(name, ...args).finally(() => client.disconnect());
  }

  test('needs its password, and keeps a write through kill -9', async () => {
    const redis = await started(startRedis);
    await expect(command(withWrongPassword(redis.url), 'ping')).rejects.toThrow('WRONGPASS');
    await command(redis.url, 'set', 'kept', 'yes');

    await redis.kill();
    await redis.start();

    expect(await command(redis.url, 'get', 'kept')).toBe('yes');
  });

  test('that cannot start says what its log says', async () => {
    const dir = await mkdtemp(join(tmpdir(), 'countersign-'));
    onTestFinished(() => rm(dir, { recursive: true }));
    await expect(startRedis({ dir, args: ['--no-such-setting', 'yes'] })).rejects.toThrow(
      /stopped.*no-such-setting/s,
    );
  });
});

describe('a private NATS', () => {
  async function signIn(nats: NatsServer, ...user: Parameters<NatsServer['credsFor']>) {
    const authenticator = credsAuthenticator(await readFile(await nats.credsFor(...user)));
    const connection = await connect({ servers: nats.url, authenticator, reconnect: false });
    onTestFinished(() => connection.close());
    return connection;
  }

  test('admits only its users, and only to their subjects', async () => {
    const nats = await started(startNats);
    await expect(connect({ servers: nats.url })).rejects.toThrow(/authorization/i);

    const narrow = await signIn(nats, 'narrow', { publish: ['allowed'], subscribe: [] });
    const wide = await signIn(nats, 'wide');
    const heard = wide.subscribe('*', { max: 1 });
    await wide.flush();
    narrow.publish('forbidden');
    narrow.publish('allowed');

    expect((await Array.fromAsync(heard)).map(({ subject }) => subject)).toEqual(['allowed']);
    await expect(Array.fromAsync(narrow.subscribe('allowed'))).rejects.toThrow(/permissions/i);
  });

  test('keeps a stream through a restart', async () => {
    const nats = await started(startNats);
    const before = await signIn(nats, 'before');
    await (await before.jetstreamManager()).streams.add({ name: 'kept', subjects: ['kept'] });
    await before.jetstream().publish('kept');

    await nats.stop();
    await nats.start();

    const after = await (await signIn(nats, 'after')).jetstreamManager();
    expect((await after.streams.info('kept')).state.messages).toBe(1);
  });
});
