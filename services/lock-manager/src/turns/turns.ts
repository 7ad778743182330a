import { Refusal, type RefusalCode } from '@countersign/contracts';
import {
  byKey,
  type Context,
  Database,
  type Entry,
  GroupCommit,
  Log,
  Settings,
  type Sweep,
  Sweeps,
  type Transaction,
} from '@countersign/runtime';
import { Injectable } from '@nestjs/common';
import { Arbiter } from '../arbiter/arbiter.ts';
import { isLive, type Lease } from '../domain/lease.ts';
import type { Move } from '../domain/moves.ts';
import { Misjudgement } from '../domain/verdicts.ts';
import { isOvertaking } from '../journal/claims.ts';
import { forgetEndedLeases } from '../journal/leases.ts';
import { LeaseMetrics } from './lease-metrics.ts';
import { takeTurn } from './take-turn.ts';
import { Waiters } from './waiters.ts';

type Outcome = Lease | Refusal | undefined;
/** Whether a move begins a turn, or waits a little to join another caller's. */
type How = 'submit' | 'join';

/** How late a lapse can be noticed when the replica that last touched the lease has died. */
const lookEveryMs = 1000;

/** Gathers a tenant's concurrent moves into one turn, and takes a turn when a lease falls due. */
@Injectable()
export class Turns {
  private readonly commits: GroupCommit<Move | undefined, Outcome>;
  private readonly deadlines: Sweep;

  constructor(
    private readonly arbiter: Arbiter,
    private readonly waiters: Waiters,
    private readonly settings: Settings,
    private readonly metrics: LeaseMetrics,
    private readonly log: Log,
    database: Database,
    sweeps: Sweeps,
  ) {
    this.commits = new GroupCommit(database, (tx, entries) => this.take(tx, entries), {
      ...byKey,
      // A turn's own round trips are long enough to gather the next.
      lingerMs: 0,
    });
    this.deadlines = sweeps.start({ table: 'leases', everyMs: lookEveryMs }, async (context) => {
      await this.catchUp(context);
      await database.transaction(context, forgetEndedLeases);
    });
    sweeps.start({ table: 'ledgers', everyMs: lookEveryMs }, (context) => this.catchUp(context));
  }

  /** Resolves once the move is in the journal, to its lease as the turn left it. */
  play<Code extends RefusalCode>(
    context: Context,
    move: Move<Code>,
    how: How = 'submit',
  ): Promise<Lease | Refusal<Code>> {
    return this.submit(context, move, how) as Promise<Lease | Refusal<Code>>;
  }

  /** Takes a turn with no move in it, which still ends what is due and notices a restore or a stale Redis. */
  async catchUp(context: Context): Promise<void> {
    await this.submit(context, undefined, 'submit');
  }

  private async submit(context: Context, move: Move | undefined, how: How): Promise<Outcome> {
    try {
      return await this.commits[how](context, move);
    } catch (fault) {
      if (!(fault instanceof Misjudgement || isOvertaking(fault))) throw fault;
      // The turn was rolled back, so Redis now has a stamp that the journal lacks, and is rebuilt.
      this.log.about(context).error({ fault }, 'The journal overruled Redis');
      return this.commits.submit(context, move);
    }
  }

  private async take(tx: Transaction, entries: Entry<Move | undefined>[]): Promise<Outcome[]> {
    const moves = entries.flatMap(({ command }) => command ?? []);
    const { turn, outcomes } = await takeTurn(
      tx,
      this.arbiter,
      moves,
      this.waiters,
      this.settings.restoredAt,
    );
    tx.afterCommit(() => this.metrics.count(turn));

    const callers = new Map(entries.map((entry) => [entry.context.caller.id, entry]));
    for (const { fact, by } of turn.facts) (callers.get(by ?? '') ?? tx).emit(fact);

    for (const lease of turn.changed) {
      if (isLive(lease)) this.deadlines.wake(Date.now() + lease.dueAt.getTime() - turn.now.getTime());
    }

    // Twins of one call share a lease. One answer for it is enough, and a second would fail the turn.
    const unanswered = new Set(turn.changed);
    return entries.map((entry) => {
      const outcome = entry.command && outcomes.get(entry.command);
      if (outcome && !(outcome instanceof Refusal) && unanswered.delete(outcome)) {
        const answer = entry.command?.answer?.(outcome);
        if (answer) entry.answer(answer);
      }
      return outcome;
    });
  }
}
