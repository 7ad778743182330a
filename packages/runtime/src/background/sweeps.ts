import { setTimeout } from 'node:timers/promises';
import { type Context, internalContext } from '../context.ts';
import type { Log } from '../service/log.ts';
import type { Database } from '../storage/database.ts';
import { Alarm } from './alarm.ts';

export interface SweepOptions {
  /** One of the service's `sweeps`. Its time column needs an index of its own. */
  table: string;
  /** The longest between two looks. It bounds how late a row is noticed that another replica wrote. */
  everyMs: number;
  /** Must succeed before each look. */
  before?: () => Promise<void>;
}

type Work = (context: Context) => Promise<unknown>;

const tenantsAtOnce = 4;
/** Keeps rows that stay due, as when another replica has locked them, from spinning the loop. */
const restMs = 20;
const retryMs = 1000;

/** Runs work for each tenant that has a due row in one table. Every replica sweeps, so work claims its rows. */
export class Sweep {
  private readonly alarm = new Alarm();
  private readonly running = new Map<string, Promise<void>>();
  private readonly looping: Promise<void>;
  private closed = false;
  private failing = false;

  constructor(
    private readonly database: Database,
    private readonly log: Log,
    private readonly options: SweepOptions,
    private readonly work: Work,
  ) {
    this.looping = this.loop();
  }

  /** Says that a row falls due at this time, or now. */
  wake(at: Date | number = 0): void {
    this.alarm.ringBy(Number(at));
  }

  async close(): Promise<void> {
    this.closed = true;
    this.wake();
    await this.looping;
    await Promise.all(this.running.values());
  }

  private async loop(): Promise<void> {
    while (!this.closed) {
      const nextInMs = await this.look().catch((fault: unknown) => {
        if (!this.failing)
          this.log.warn({ fault, table: this.options.table }, 'A sweep could not look for work');
        this.failing = true;
        return retryMs;
      });
      await this.alarm.sleepUntil(Date.now() + Math.min(nextInMs, this.options.everyMs));
    }
  }

  private async look(): Promise<number> {
    await this.options.before?.();
    const [due] = await this.database.acrossTenants<{ tenants: string[]; next_in_ms: number | null }>(
      `due_${this.options.table}`,
    );
    this.failing = false;
    const waiting = due?.tenants.filter((tenantId) => !this.running.has(tenantId)) ?? [];
    while (!this.closed && waiting.length > 0 && this.running.size < tenantsAtOnce) {
      // At random, so that tenants with a long backlog cannot keep the others out.
      for (const tenantId of waiting.splice(Math.floor(Math.random() * waiting.length), 1)) {
        this.running.set(tenantId, this.sweepTenant(tenantId));
      }
    }
    return Math.ceil(due?.next_in_ms ?? Infinity);
  }

  private async sweepTenant(tenantId: string): Promise<void> {
    const context = internalContext(tenantId);
    const rested = setTimeout(restMs);
    try {
      await this.work(context);
      await rested;
    } catch (fault) {
      this.log
        .about(context)
        .warn({ fault, table: this.options.table }, 'A sweep failed, and will be retried');
      if (!this.closed) await setTimeout(retryMs);
    }
    this.running.delete(tenantId);
    this.wake();
  }
}

/** Background work that is driven by a time column. It stops with the service. */
export class Sweeps {
  private readonly started: Sweep[] = [];

  constructor(
    private readonly database: Database,
    private readonly log: Log,
  ) {}

  start(options: SweepOptions, work: Work): Sweep {
    const sweep = new Sweep(this.database, this.log, options, work);
    this.started.push(sweep);
    return sweep;
  }

  async close(): Promise<void> {
    await Promise.all(this.started.map((sweep) => sweep.close()));
  }
}
