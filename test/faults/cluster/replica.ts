import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import type { ServiceName } from '@countersign/contracts';
import { ChildProgram } from '../../../infra/src/host/child-program.ts';
import { freePort, loopback } from '../../../infra/src/host/ports.ts';
import type { DataFolder } from '../../../infra/src/system/data-folder.ts';
import { expectReady } from '../../../infra/src/system/service-processes.ts';
import { readServiceSettings } from '../../../infra/src/system/service-settings.ts';
import { patienceMs } from '../patience.ts';
import { Link } from './link.ts';

export const serverNames = ['postgres', 'nats', 'redis'] as const;
export type ServerName = (typeof serverNames)[number];

export interface Surroundings {
  readonly folder: DataFolder;
  /** The bundle's entry file. */
  readonly bundle: string;
  readonly ports: Record<ServerName, number>;
  readonly onCrash: (what: string) => void;
}

const readinessEveryMs = 150;
const skewedClock = new URL('skewed-clock.js', import.meta.url).href;

/** One process of one service, with a link of its own to each server. */
export class Replica {
  /** It has been ready since its launch. Before that it may give up on a server that is down. */
  private started = false;
  private disposed = false;

  private constructor(
    readonly service: ServiceName,
    readonly links: Record<ServerName, Link>,
    /** Where it serves the API, if it is a gateway. */
    readonly apiPort: number,
    private readonly healthPort: number,
    private readonly clockFile: string,
    private readonly program: ChildProgram,
  ) {}

  static async prepare(service: ServiceName, number: number, around: Surroundings): Promise<Replica> {
    const { folder, bundle, ports, onCrash } = around;
    const name = `${service}-${number}`;
    const links = {
      postgres: await Link.to(ports.postgres),
      nats: await Link.to(ports.nats),
      redis: await Link.to(ports.redis),
    };
    const [apiPort, healthPort] = [await freePort(), await freePort()];
    const clockFile = join(folder.path, `${name}.clock`);
    const settings = await readServiceSettings(folder.services, service);
    const program = new ChildProgram({
      name,
      command: process.execPath,
      args: ['--import', skewedClock, bundle, 'service', service],
      env: {
        ...settings,
        DATABASE_URL: links.postgres.carrying(settings.DATABASE_URL ?? ''),
        NATS_URL: links.nats.carrying(settings.NATS_URL ?? ''),
        REDIS_URL: links.redis.carrying(settings.REDIS_URL ?? ''),
        COUNTERSIGN_PORT: String(apiPort),
        COUNTERSIGN_HEALTH_PORT: String(healthPort),
        CLOCK_OFFSET_FILE: clockFile,
        NODE_COMPILE_CACHE: join(folder.path, 'compile-cache'),
      },
      ...folder.processFiles(name),
      onCrash: () => replica.started && onCrash(name),
    });
    const replica: Replica = new Replica(service, links, apiPort, healthPort, clockFile, program);
    return replica;
  }

  get name(): string {
    return this.program.name;
  }

  /** As a supervisor would: one that finds a server down at its start exits, and is launched again. */
  async start(): Promise<void> {
    for (const deadline = Date.now() + patienceMs; Date.now() < deadline; await delay(readinessEveryMs)) {
      if (this.disposed) break;
      if (!this.program.running) {
        this.started = false;
        await this.program.launch();
      }
      if (!(await this.isReady())) continue;
      this.started = true;
      return;
    }
    throw new Error(`${this.name} did not become ready. See ${this.program.logFile}.`);
  }

  kill(): Promise<void> {
    return this.program.kill();
  }

  /** Sends SIGTERM, and says whether it finished by itself. */
  async drain(): Promise<boolean> {
    await this.program.stop();
    return (await this.program.written()).trimEnd().endsWith('"Stopped"}');
  }

  signal(signal: NodeJS.Signals): void {
    const { pid } = this.program;
    if (pid) process.kill(pid, signal);
  }

  async skewClock(offsetMs: number): Promise<void> {
    await writeFile(this.clockFile, String(offsetMs));
    // A process that has only just been launched has no handler yet, and would die of the signal.
    if (this.started) this.signal('SIGUSR2');
  }

  async dispose(): Promise<void> {
    this.disposed = true;
    await this.kill();
    for (const link of Object.values(this.links)) link.close();
  }

  isReady(): Promise<boolean> {
    return expectReady(`http://${loopback}:${this.healthPort}`).then(
      () => true,
      () => false,
    );
  }
}
