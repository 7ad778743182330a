import { existsSync } from 'node:fs';
import { chown, mkdir, rename, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import pg from 'pg';
import { ChildProgram } from '../host/child-program.ts';
import { loopback } from '../host/ports.ts';
import { keptSecret, writePrivateFile } from '../host/private-files.ts';
import { failedWith, type Program } from '../host/program.ts';
import { run } from '../host/run.ts';
import { unlessContainer } from './binaries.ts';
import { ContainerProgram, images, insideContainer } from './container.ts';
import { type PostgresBinaries, postgresBinaries } from './postgres-binaries.ts';
import { place, type Placement, serve, type Server, type ServerOptions } from './server.ts';

// Unicode case rules, and an order of bytes that no upgrade of the system's libraries can change.
const locale = ['--encoding=UTF8', '--locale=C', '--lc-ctype=C.UTF-8'];

function settings({ port, durable }: Placement, host: string): string[] {
  const whenDurable = durable ? 'on' : 'off';
  return Object.entries({
    port,
    listen_addresses: host,
    max_connections: 300,
    shared_buffers: durable ? '256MB' : '64MB',
    fsync: whenDurable,
    full_page_writes: whenDurable,
    timezone: 'UTC',
    // Compiling a query costs more than running any of ours.
    jit: 'off',
    // A failed statement's detail quotes the row, which may hold personal data.
    log_error_verbosity: 'terse',
  }).flatMap(([name, value]) => ['-c', `${name}=${value}`]);
}

/**
 * A program of Postgres's, to be started in its data folder. When root runs it as another user, that user may be
 * barred from the folders above. Linux's name for a folder that is held open does not pass through them.
 */
function inDataFolder(data: string, { folder, user }: PostgresBinaries, program: string) {
  const path = join(folder, program);
  if (!user || process.platform !== 'linux') return { command: path, args: ['-D', data], data };
  const held = '/proc/self/fd/3';
  const args = ['-c', 'exec 3<. && cd / && exec "$@"', 'sh', path, '-D', held];
  return { command: '/bin/sh', args, data: held };
}

/** Works in a draft, so that an interrupted first start leaves no half-made database. */
async function initialise({ dir, durable }: Placement, binaries: PostgresBinaries, password: string) {
  const draft = join(dir, 'draft');
  const [data, passwordFile] = [join(draft, 'data'), join(draft, 'password')];
  await rm(draft, { recursive: true, force: true, maxRetries: 5 });
  await mkdir(data, { recursive: true, mode: 0o700 });
  await writePrivateFile(passwordFile, password);
  const { env, user } = binaries;
  if (user) for (const path of [draft, data, passwordFile]) await chown(path, user.uid, user.gid);

  const initdb = inDataFolder(data, binaries, 'initdb');
  const args = [...initdb.args, `--pwfile=${initdb.data}/../password`, '--username=postgres'];
  args.push('--auth=scram-sha-256', ...locale, ...(durable ? [] : ['--no-sync']));
  await run(initdb.command, args, { cwd: data, env, ...user });
  await rename(data, join(dir, 'data'));
  await rm(draft, { recursive: true });
}

async function asProcess(
  placement: Placement,
  binaries: PostgresBinaries,
  password: string,
): Promise<Program> {
  const data = join(placement.dir, 'data');
  if (!existsSync(data)) await initialise(placement, binaries, password);
  const { command, args } = inDataFolder(data, binaries, 'postgres');
  return new ChildProgram({
    ...placement,
    name: 'Postgres',
    command,
    args: [...args, '-k', '', ...settings(placement, loopback)],
    env: binaries.env,
    cwd: data,
    user: binaries.user,
    stopSignal: 'SIGINT',
    // After a crash, the id in this file may be a stranger's. Shared memory still bars a second server.
    prepare: () => rm(join(data, 'postmaster.pid'), { force: true }),
  });
}

function asContainer(placement: Placement, password: string): Program {
  return new ContainerProgram({
    ...placement,
    name: 'Postgres',
    image: images.postgres,
    command: ['postgres', ...settings(placement, insideContainer.host)],
    environment: {
      PGDATA: `${insideContainer.dir}/data`,
      PGPORT: String(placement.port),
      POSTGRES_PASSWORD: password,
      POSTGRES_INITDB_ARGS: locale.join(' '),
    },
  });
}

async function signIn(connectionString: string): Promise<void> {
  const client = new pg.Client({ connectionString, connectionTimeoutMillis: 5_000 });
  await client.connect();
  await client.end();
}

/** The workers of a killed server take a moment to notice, and until they have, no new server starts. */
async function onceWorkersHaveGone<Result>(start: () => Promise<Result>): Promise<Result> {
  for (let attempt = 1; ; attempt++) {
    try {
      return await start();
    } catch (error) {
      if (attempt === 40 || !failedWith(error, /pre-existing shared memory block/)) throw error;
      await delay(250);
    }
  }
}

async function startAt(placement: Placement): Promise<Server> {
  const password = await keptSecret(join(placement.dir, 'password'));
  const binaries = await unlessContainer(placement, () =>
    postgresBinaries(join(placement.dir, 'data'), placement.onProgress),
  );
  const program = binaries
    ? await asProcess(placement, binaries, password)
    : asContainer(placement, password);
  const url = `postgres://postgres:${password}@${loopback}:${placement.port}/postgres`;
  const server = await onceWorkersHaveGone(() => serve(program, url, () => signIn(url)));
  const { start } = server;
  return Object.assign(server, { start: () => onceWorkersHaveGone(start) });
}

/** A private Postgres. Its URL signs in as the superuser. */
export function startPostgres(options: ServerOptions): Promise<Server> {
  return place(options, startAt);
}
