import { createHmac, randomBytes } from 'node:crypto';
import { LRUCache } from 'lru-cache';
import { type Context, internalContext } from '../context.ts';
import type { Database } from '../storage/database.ts';
import type { Sealer } from './sealer.ts';

/** Hashes text so that it can be looked up, but not guessed from a dump. */
export type KeyedHash = (text: string) => Buffer;

/** A service's own random keys for each tenant. They are stored, and not derived, so they outlast a master key. */
export class TenantKeys {
  private readonly keys = new LRUCache<string, Buffer, { tenantId: string; name: string }>({
    max: 10_000,
    ignoreFetchAbort: true,
    fetchMethod: (_key, _stale, { context }) => this.findOrMake(context.tenantId, context.name),
  });

  constructor(
    private readonly database: Database,
    private readonly sealer: Sealer,
  ) {}

  /** It may take a connection of its own, so ask before a transaction and not inside one. */
  async keyedHash({ tenantId }: Pick<Context, 'tenantId'>, name: string): Promise<KeyedHash> {
    const key = await this.keys.forceFetch(`${tenantId} ${name}`, { context: { tenantId, name } });
    return (text) => createHmac('sha256', key).update(text).digest();
  }

  private async findOrMake(tenantId: string, name: string): Promise<Buffer> {
    const purpose = `tenant key ${tenantId} ${name}`;
    const [row] = await this.database.transaction(internalContext(tenantId), (tx) =>
      tx.query<{ sealed: Buffer }>(
        `insert into ${tx.schema}.tenant_keys (tenant_id, name, sealed) values ($1, $2, $3)
         on conflict (tenant_id, name) do update set name = excluded.name returning sealed`,
        [tenantId, name, this.sealer.seal(randomBytes(32), purpose)],
      ),
    );
    if (!row) throw new Error(`The key ${name} was neither found nor made`);
    return this.sealer.open(row.sealed, purpose);
  }
}
