import type { ServiceName } from '@countersign/contracts';
import type { Type } from '@nestjs/common';

export interface ServiceDefinition {
  name: ServiceName;
  module: Type;
  /** The folder of drizzle-kit migrations. */
  migrations: URL;
  /** Tables that refuse `UPDATE` and `DELETE`. */
  appendOnly?: readonly string[];
  /** Large tables, each with the time or UUIDv7 column by whose quarter it is partitioned. */
  partitioned?: Readonly<Record<string, string>>;
  /** Append-only tables that `removeExpired` may remove from, by `key`, once `time` is old enough. */
  expiring?: Readonly<Record<string, { key: string; time: string }>>;
  /** Tables that `Sweeps` watches across tenants, each with the time column that makes a row due. */
  sweeps?: Readonly<Record<string, string>>;
  /**
   * Narrow SQL functions that see all tenants' rows of some tables, by signature, such as `list_tenants(uuid)`.
   * `Database.acrossTenants` calls them. Their bodies name each table with its schema.
   */
  acrossTenants?: Readonly<Record<string, { returns: string; body: string; tables: readonly string[] }>>;
  /** By table, the columns that hold what `Sealer.seal` gave, as bytes or base64. A new master key re-wraps them. */
  sealed?: Readonly<Record<string, readonly string[]>>;
}

export function defineService(definition: ServiceDefinition): ServiceDefinition {
  return definition;
}
