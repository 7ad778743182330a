import { setTimeout as delay } from 'node:timers/promises';
import { messageOf } from '../host/launch-error.ts';
import type { Say } from '../host/terminal.ts';

export interface Restartable {
  readonly start: () => Promise<void>;
  readonly stop: () => Promise<void>;
}

const firstPauseMs = 100;
const longestPauseMs = 10_000;

/** Starts the members of a group again when they crash, until the group is disposed of, which stops them. */
export class Supervisor implements AsyncDisposable {
  private readonly members = new Map<string, Restartable>();
  private readonly restarts = new Map<string, Promise<void>>();
  private readonly closing = new AbortController();

  constructor(private readonly say: Say) {}

  adopt<Member extends Restartable>(name: string, member: Member): Member {
    this.members.set(name, member);
    return member;
  }

  /** A crash before adoption is a failed start, which whoever started it reports. */
  crashed(name: string): void {
    const member = this.members.get(name);
    if (!member || this.restarts.has(name) || this.closing.signal.aborted) return;
    this.say(`${name} stopped unexpectedly. Starting it again.`);
    this.restarts.set(
      name,
      this.restart(name, member).finally(() => this.restarts.delete(name)),
    );
  }

  async [Symbol.asyncDispose](): Promise<void> {
    this.closing.abort();
    const stopAll = () => Promise.all(this.members.values().map((member) => member.stop()));
    await stopAll();
    // A restart that was under way may have launched its member since.
    await Promise.all(this.restarts.values());
    await stopAll();
  }

  private async restart(name: string, member: Restartable): Promise<void> {
    const { signal } = this.closing;
    for (let pauseMs = firstPauseMs; !signal.aborted; pauseMs = Math.min(2 * pauseMs, longestPauseMs)) {
      try {
        await delay(pauseMs, undefined, { signal });
        await member.start();
        return this.say(`${name} is back.`);
      } catch (error) {
        if (!signal.aborted) this.say(messageOf(error));
      }
    }
  }
}

/** Like `Promise.all`, but a failure waits for the others, so that nothing is still starting when we clean up. */
export async function allStarted<const Starts extends readonly unknown[]>(
  starts: Starts,
): Promise<{ -readonly [Index in keyof Starts]: Awaited<Starts[Index]> }> {
  await Promise.allSettled(starts);
  return Promise.all(starts);
}
