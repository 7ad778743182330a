import { createWriteStream } from 'node:fs';
import { mkdir } from 'node:fs/promises';
import { userInfo } from 'node:os';
import { dirname } from 'node:path';
import type { StartedTestContainer } from 'testcontainers';
import { loopback } from '../host/ports.ts';
import type { Program } from '../host/program.ts';
import type { Placement } from './server.ts';

export const images = { postgres: 'postgres:18', nats: 'nats:2.12-alpine', redis: 'redis:7.4-alpine' };

/** Where a container sees its server's folder, and the address that it listens on. */
export const insideContainer = { dir: '/countersign', host: '0.0.0.0' };

export async function dockerAnswers(): Promise<boolean> {
  try {
    // In an installed package, testcontainers is there only if its user has added it.
    const { getContainerRuntimeClient } = await import('testcontainers');
    await getContainerRuntimeClient();
    return true;
  } catch {
    return false;
  }
}

export interface ContainerOptions extends Placement {
  readonly name: string;
  readonly image: string;
  readonly command: string[];
  readonly environment?: Record<string, string>;
}

/** Each launch is a new container over the same folder and port. Testcontainers removes it if we die. */
export class ContainerProgram implements Program {
  readonly pid = undefined;
  private container: StartedTestContainer | undefined;
  private readonly options: ContainerOptions;

  constructor(options: ContainerOptions) {
    this.options = options;
  }

  get name(): string {
    return this.options.name;
  }

  get logFile(): string {
    return this.options.logFile;
  }

  get running(): boolean {
    return this.container !== undefined;
  }

  async launch(): Promise<void> {
    const { GenericContainer } = await import('testcontainers');
    const { image, command, environment = {}, dir, port, logFile } = this.options;
    const { uid, gid } = userInfo();

    // Testcontainers publishes on every interface, and has no setting for it.
    class LoopbackContainer extends GenericContainer {
      protected override async beforeContainerCreated(): Promise<void> {
        this.hostConfig.PortBindings = { [`${port}/tcp`]: [{ HostIp: loopback, HostPort: String(port) }] };
      }
    }

    await mkdir(dirname(logFile), { recursive: true, mode: 0o700 });
    this.container = await new LoopbackContainer(image)
      .withCommand(command)
      .withEnvironment(environment)
      .withUser(`${uid}:${gid}`)
      .withBindMounts([{ source: dir, target: insideContainer.dir }])
      .withWorkingDir(insideContainer.dir)
      .withExposedPorts({ container: port, host: port })
      .withLogConsumer((log) => log.pipe(createWriteStream(logFile, { flags: 'a', mode: 0o600 })))
      .start();
  }

  stop(): Promise<void> {
    return this.end(15_000);
  }

  kill(): Promise<void> {
    return this.end(0);
  }

  async written(): Promise<string> {
    return '';
  }

  private async end(graceMs: number): Promise<void> {
    const { container } = this;
    this.container = undefined;
    await container?.stop({ timeout: graceMs });
  }
}
