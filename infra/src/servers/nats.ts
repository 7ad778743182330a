import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import type { NatsPermissions } from '@countersign/runtime/subjects';
import { connect, credsAuthenticator } from 'nats';
import { ChildProgram } from '../host/child-program.ts';
import { loopback } from '../host/ports.ts';
import { writePrivateFile } from '../host/private-files.ts';
import { type Binary, findBinary, unlessContainer } from './binaries.ts';
import { ContainerProgram, images, insideContainer } from './container.ts';
import { type NatsOperator, natsOperator } from './nats-operator.ts';
import { place, type Placement, serve, type Server, type ServerOptions } from './server.ts';

export interface NatsOptions extends ServerOptions {
  /** By default, the system's own. */
  readonly binary?: Binary;
  /** More lines for its configuration. */
  readonly config?: readonly string[];
}

export interface NatsServer extends Server {
  readonly issueUser: NatsOperator['issueUser'];
  readonly issuerFor: NatsOperator['issuerFor'];
  /** The path of a `NATS_ISSUER` file that sends integrations to this server's own URL. */
  readonly issuerFile: string;
  /** Issues a user and gives the path of its creds file. Without permissions, it may do anything. */
  readonly credsFor: (name: string, permissions?: NatsPermissions) => Promise<string>;
}

async function signIn(url: string, creds: Uint8Array): Promise<void> {
  const authenticator = credsAuthenticator(creds);
  const connection = await connect({ servers: url, authenticator, reconnect: false, timeout: 5_000 });
  try {
    await connection.jetstreamManager();
  } finally {
    await connection.close();
  }
}

async function startAt(placement: NatsOptions & Placement): Promise<NatsServer> {
  const { dir, port } = placement;
  const binary =
    placement.binary ??
    (await unlessContainer(placement, () => findBinary('nats-server', placement.onProgress)));
  const operator = await natsOperator(join(dir, 'keys'));

  const config = [
    `listen: "${binary ? loopback : insideContainer.host}:${port}"`,
    'jetstream: { store_dir: "." }',
    // The full resolver takes a changed account, such as one that revokes a user, without a restart.
    'resolver: { type: full, dir: "accounts" }',
    operator.trustConfig,
    ...(placement.config ?? []),
  ];
  await writePrivateFile(join(dir, 'nats.conf'), config.join('\n'));

  const args = ['--config', 'nats.conf'];
  const env = {
    // Its heap is a few megabytes, which by default Go would collect many times a second.
    GOGC: '400',
    // It shares the machine, and Go's idle threads spin before they sleep.
    GOMAXPROCS: String(Math.ceil(availableParallelism() / 2)),
    ...binary?.env,
  };
  const program = binary
    ? new ChildProgram({ ...placement, ...binary, name: 'NATS', args, env, cwd: dir })
    : new ContainerProgram({
        ...placement,
        name: 'NATS',
        image: images.nats,
        command: ['nats-server', ...args],
      });
  const url = `nats://${loopback}:${port}`;
  const probeCreds = await operator.issueUser('launcher');
  const issuerFile = join(dir, 'users', 'issuer.json');
  await writePrivateFile(issuerFile, await operator.issuerFor(url));
  return Object.assign(await serve(program, url, () => signIn(url, probeCreds)), {
    issueUser: operator.issueUser,
    issuerFor: operator.issuerFor,
    issuerFile,
    async credsFor(name: string, permissions?: NatsPermissions) {
      const path = join(dir, 'users', `${encodeURIComponent(name)}.creds`);
      await writePrivateFile(path, await operator.issueUser(name, permissions));
      return path;
    },
  });
}

/** A private NATS with JetStream, in operator mode. Its streams are files, durable or not. */
export function startNats(options: NatsOptions): Promise<NatsServer> {
  return place(options, startAt);
}
