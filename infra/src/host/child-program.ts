import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, fstatSync, mkdirSync, openSync, rmSync } from 'node:fs';
import { open } from 'node:fs/promises';
import { dirname } from 'node:path';
import { endWithParent } from './end-with-parent.ts';
import { endOrphan, recordProcess } from './process-record.ts';
import type { Program } from './program.ts';

export interface ChildOptions {
  readonly name: string;
  readonly command: string;
  readonly args: readonly string[];
  readonly env: NodeJS.ProcessEnv;
  readonly cwd?: string;
  readonly user?: { readonly uid: number; readonly gid: number };
  readonly logFile: string;
  readonly pidFile: string;
  readonly stopSignal?: NodeJS.Signals;
  /** Runs before each launch, once no earlier process is left. */
  readonly prepare?: () => Promise<void>;
  /** Called when it ends without having been asked to. */
  readonly onCrash?: () => void;
}

const stopWithinMs = 15_000;
const mostReadBytes = 256 * 1024;

/** A child process that logs to a file, has a pid file, and does not outlive its parent. */
export class ChildProgram implements Program {
  private child: ChildProcess | undefined;
  private ending = false;
  private logStart = 0;
  private readonly options: ChildOptions;

  constructor(options: ChildOptions) {
    this.options = options;
  }

  get name(): string {
    return this.options.name;
  }

  get logFile(): string {
    return this.options.logFile;
  }

  get pid(): number | undefined {
    return this.child?.pid;
  }

  get running(): boolean {
    return this.child !== undefined;
  }

  async launch(): Promise<void> {
    const { command, args, env, cwd, user, logFile, pidFile, stopSignal = 'SIGTERM' } = this.options;
    await endOrphan(pidFile, stopSignal);
    await this.options.prepare?.();

    mkdirSync(dirname(logFile), { recursive: true, mode: 0o700 });
    const log = openSync(logFile, 'a', 0o600);
    this.logStart = fstatSync(log).size;
    // Detached, so that Ctrl-C reaches only the parent, which stops things in order.
    const child = spawn(command, args, { env, cwd, ...user, detached: true, stdio: ['ignore', log, log] });
    closeSync(log);
    if (child.pid === undefined) throw (await once(child, 'error'))[0];

    endWithParent(child, stopSignal);
    this.child = child;
    this.ending = false;
    child.unref();
    child.once('exit', () => {
      rmSync(pidFile, { force: true });
      this.child = undefined;
      if (!this.ending) this.options.onCrash?.();
    });
    await recordProcess(pidFile, child.pid);
    if (!this.child) rmSync(pidFile, { force: true });
  }

  stop(): Promise<void> {
    return this.end(this.options.stopSignal ?? 'SIGTERM');
  }

  kill(): Promise<void> {
    return this.end('SIGKILL');
  }

  async written(): Promise<string> {
    await using log = await open(this.logFile);
    const position = Math.max(this.logStart, (await log.stat()).size - mostReadBytes);
    const { buffer, bytesRead } = await log.read({ buffer: Buffer.alloc(mostReadBytes), position });
    return buffer.toString('utf8', 0, bytesRead);
  }

  private async end(signal: NodeJS.Signals): Promise<void> {
    const { child } = this;
    if (!child) return;
    this.ending = true;
    child.ref();
    child.kill(signal);
    const impatience = setTimeout(() => child.kill('SIGKILL'), stopWithinMs);
    await once(child, 'exit');
    clearTimeout(impatience);
  }
}
