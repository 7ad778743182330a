import { setTimeout as delay } from 'node:timers/promises';
import { LaunchError, messageOf } from './launch-error.ts';

/** Something that runs until it is stopped, and can be launched again: a child process or a container. */
export interface Program {
  readonly name: string;
  /** Undefined while it is down, and for a container. */
  readonly pid: number | undefined;
  readonly running: boolean;
  readonly logFile: string;
  launch(): Promise<void>;
  stop(): Promise<void>;
  kill(): Promise<void>;
  /** What has been written to its log since its last launch, where that can be read. */
  written(): Promise<string>;
}

class FailedLaunch extends LaunchError {
  readonly written: string;

  constructor(problem: string, { name, logFile }: Program, written: string) {
    const lastLines = written.trim().split('\n').slice(-5).join('\n');
    super(`${name} ${problem}. ${lastLines ? `${logFile} ends:\n${lastLines}` : `See ${logFile}.`}`);
    this.written = written;
  }
}

/** The cause need not be among the last lines: other processes may share the log. */
export function failedWith(error: unknown, cause: RegExp): boolean {
  return cause.test(messageOf(error)) || (error instanceof FailedLaunch && cause.test(error.written));
}

// Generous, because Postgres replays its log after a crash before it answers.
const readyWithinMs = 120_000;

/** Launches a program and waits until `probe` stops throwing. One that never answers is not left running. */
export async function launchUntilReady(program: Program, probe: () => Promise<unknown>): Promise<void> {
  if (!program.running) await program.launch();
  const deadline = Date.now() + readyWithinMs;
  while (program.running) {
    try {
      await probe();
      return;
    } catch (error) {
      if (Date.now() > deadline) {
        await program.kill();
        throw new FailedLaunch(`did not answer (${messageOf(error)})`, program, await program.written());
      }
      await delay(75);
    }
  }
  throw new FailedLaunch('stopped as it started', program, await program.written());
}
