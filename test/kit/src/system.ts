import { execFile } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { chmod, mkdtemp, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { promisify } from 'node:util';
import {
  type Answer,
  type Arguments,
  nobody,
  type Operation,
  type ServiceName,
  serviceNames,
} from '@countersign/contracts';
import { loadService } from '@countersign/launcher/definitions';
import {
  againIfPortTaken,
  freePort,
  type NatsServer,
  type Server,
  startNats,
  startPostgres,
  startRedis,
} from '@countersign/launcher/servers';
import {
  type Context,
  databaseUrlFor,
  type Environment,
  internalContext,
  natsPermissions,
  prepareDatabase,
  type RunningService,
  type ServiceDefinition,
  Services,
  startService,
} from '@countersign/runtime';
import pg from 'pg';
import { inject } from 'vitest';
import { Actor } from './actor.ts';
import { TestTenant } from './tenant.ts';

export interface SystemOptions {
  /** All by default. A definition runs a test's own module under a service's name. */
  services?: readonly (ServiceName | ServiceDefinition)[];
  /** Settings for every service. */
  env?: Environment;
  /** Redis keeps its data over a restart. By default it comes back empty. */
  durable?: boolean;
  /** Starts something else in the private NATS's place, such as a cluster. */
  nats?: typeof startNats;
}

export interface Replica extends RunningService {
  name: ServiceName;
  /** Where it serves HTTP, if it is a gateway. */
  url: string;
}

const secret = (): string => randomBytes(32).toString('base64');

/** Services in this process, each with its own role and NATS user, over servers of their own. */
export class System {
  readonly systemToken = secret();
  readonly operator: Actor = new Actor(() => this.url, this.systemToken, nobody, nobody, 'system');
  readonly mailDir: string;
  readonly masterKey = secret();
  private readonly password = secret();
  private readonly prepared = new Set<ServiceName>();
  private readonly running = new Set<Replica>();
  private readonly superuser: pg.Pool;

  constructor(
    readonly dir: string,
    readonly postgres: Server,
    readonly nats: NatsServer,
    readonly redis: Server,
    private readonly env: Environment,
  ) {
    this.mailDir = join(dir, 'mail');
    this.superuser = new pg.Pool({ connectionString: postgres.url, max: 3, allowExitOnIdle: true });
    this.superuser.on('error', () => undefined);
  }

  /** The oldest running gateway's. */
  get url(): string {
    return this.replica('gateway').url;
  }

  tenant(): Promise<TestTenant> {
    return TestTenant.create(this);
  }

  /** The oldest running replica of a service. */
  replica(name: ServiceName): Replica {
    const replica = [...this.running].find((each) => each.name === name);
    if (!replica) throw new Error(`No ${name} is running`);
    return replica;
  }

  /** Where a service connects, as its own role. */
  databaseUrl(name: ServiceName): string {
    return databaseUrlFor(this.postgres.url, name, this.password);
  }

  /** Adds a replica. */
  async startService(service: ServiceName | ServiceDefinition, env: Environment = {}): Promise<Replica> {
    const definition = typeof service === 'string' ? await loadService(service) : service;
    const { name } = definition;
    if (!this.prepared.has(name))
      await prepareDatabase(this.postgres.url, [{ definition, password: this.password }]);
    this.prepared.add(name);
    return againIfPortTaken(() => this.startReplica(definition, env));
  }

  private async startReplica(definition: ServiceDefinition, env: Environment): Promise<Replica> {
    const { name } = definition;
    const port = name === 'gateway' ? await freePort() : undefined;
    const nowhere = `http://127.0.0.1:${await freePort()}`;
    const started = await startService(definition, {
      DATABASE_URL: this.databaseUrl(name),
      NATS_URL: this.nats.url,
      NATS_CREDS: await this.nats.credsFor(name, natsPermissions(name)),
      NATS_ISSUER: this.nats.issuerFile,
      REDIS_URL: this.redis.url,
      COUNTERSIGN_MASTER_KEY: this.masterKey,
      COUNTERSIGN_SYSTEM_TOKEN: this.systemToken,
      COUNTERSIGN_PORT: port?.toString(),
      COUNTERSIGN_MAIL_DIR: this.mailDir,
      COUNTERSIGN_ARCHIVE_DIR: join(this.dir, 'archive'),
      COUNTERSIGN_EGRESS_ALLOW: '127.0.0.1/32',
      // Until a test puts its own fakes here, nothing answers: no test may reach the real services.
      COUNTERSIGN_SLACK_URL: nowhere,
      COUNTERSIGN_TWILIO_URL: nowhere,
      COUNTERSIGN_PAGERDUTY_URL: nowhere,
      COUNTERSIGN_LOG_LEVEL: process.env.COUNTERSIGN_LOG_LEVEL ?? 'error',
      ...this.env,
      ...env,
    });
    const replica: Replica = {
      ...started,
      name,
      url: `http://127.0.0.1:${port}`,
      stop: async () => {
        if (this.running.delete(replica)) await started.stop();
      },
    };
    this.running.add(replica);
    return replica;
  }

  /** Stops every replica of a service. */
  async stopService(name: ServiceName): Promise<void> {
    await Promise.all([...this.running].filter((each) => each.name === name).map((each) => each.stop()));
  }

  /** As the superuser, who sees every tenant. */
  async sql<Row extends object = Record<string, unknown>>(text: string, values?: unknown[]): Promise<Row[]> {
    const { rows } = await this.superuser.query<Row>(text, values);
    return rows;
  }

  /** Calls an operation over NATS, as another service would. */
  call<Op extends Operation>(
    operation: Op,
    input: Arguments<Op>,
    context: Pick<Context, 'tenantId'> & Partial<Context>,
  ): Promise<Answer<Op>> {
    const [replica] = this.running;
    if (!replica) throw new Error('No service is running');
    return replica.get(Services).call(operation, input, { ...internalContext(context.tenantId), ...context });
  }

  async stop(): Promise<void> {
    await Promise.all([...this.running].map((replica) => replica.stop()));
    await this.superuser.end();
    await Promise.all([this.postgres.stop(), this.nats.stop(), this.redis.stop()]);
    await rm(this.dir, { recursive: true, force: true });
  }
}

/** A system that nobody shares, for tests that stop or break its parts. */
export async function startSystem(options: SystemOptions = {}): Promise<System> {
  const dir = await mkdtemp(join(inject('scratch'), 'system-'));
  await chmod(dir, 0o711);
  const inContainers = inject('inContainers');
  // Node's own `cp` would not keep the files' owner.
  if (!inContainers) await promisify(execFile)('cp', ['-a', inject('emptyPostgres'), join(dir, 'postgres')]);
  return startSystemIn(dir, options, inContainers);
}

/** A system on whatever data `dir` already holds. Stopping it removes the folder. */
export async function startSystemIn(dir: string, options: SystemOptions, container = false): Promise<System> {
  const { services = serviceNames, env = {}, durable = false } = options;
  const shared = { durable, container };
  const [postgres, nats, redis] = await Promise.all([
    startPostgres({ ...shared, dir: join(dir, 'postgres') }),
    (options.nats ?? startNats)({ ...shared, dir: join(dir, 'nats') }),
    startRedis({ ...shared, dir: join(dir, 'redis') }),
  ]);
  const system = new System(dir, postgres, nats, redis, env);
  try {
    for (const service of services) await system.startService(service);
    return system;
  } catch (error) {
    await system.stop();
    throw error;
  }
}
