import { Batcher } from '../batcher.ts';
import { type Context, internalContext } from '../context.ts';
import type { Database, WorkOptions } from './database.ts';
import type { Transaction } from './transaction.ts';

/**
 * Answers one tenant's concurrent reads from one transaction. That transaction begins after each of them
 * was asked for, so none misses an acknowledged change. `find` returns one value for each key, in order.
 */
export class GroupRead<Key, Value> {
  private readonly batcher: Batcher<Key, Value>;

  constructor(
    database: Database,
    find: (tx: Transaction, keys: Key[]) => Promise<Value[]>,
    options?: WorkOptions,
  ) {
    this.batcher = new Batcher((tenantId, keys) =>
      database.read(internalContext(tenantId), (tx) => find(tx, keys), options),
    );
  }

  load({ tenantId }: Pick<Context, 'tenantId'>, key: Key): Promise<Value> {
    return this.batcher.add(tenantId, key);
  }
}
