import { Batcher, type BatcherOptions } from '../batcher.ts';
import { type Context, internalContext } from '../context.ts';
import type { Database, WorkOptions } from './database.ts';
import type { Recorder, Transaction } from './transaction.ts';

export interface Entry<Command> extends Recorder {
  context: Context;
  command: Command;
}

/**
 * Commits one tenant's concurrent commands in one transaction, so that they share its statements and its
 * flush to disk. A lone command waits for nobody.
 *
 * `apply` returns one result for each entry, in order, and locks rows in id order. A result that is a
 * `Refusal` rolls nothing back: what its entry wrote or emitted still commits. If `apply` throws it is run
 * again on fewer entries, until only the guilty one fails.
 */
export class GroupCommit<Command, Result> {
  private readonly batcher: Batcher<{ context: Context; command: Command }, Result>;

  constructor(
    database: Database,
    apply: (tx: Transaction, entries: Entry<Command>[]) => Promise<Result[]>,
    options: WorkOptions & BatcherOptions = {},
  ) {
    this.batcher = new Batcher(
      (tenantId, items) =>
        database.transaction(
          internalContext(tenantId, items[0]?.context.trace),
          (tx) =>
            apply(
              tx,
              items.map((item) => ({ ...item, ...tx.recorderFor(item.context) })),
            ),
          options,
        ),
      options,
    );
  }

  submit(context: Context, command: Command): Promise<Result> {
    return this.batcher.add(context.tenantId, { context, command });
  }

  /** As `submit`, but waits a little for another command, whose commit it can share. */
  join(context: Context, command: Command): Promise<Result> {
    return this.batcher.join(context.tenantId, { context, command });
  }
}
