import pg from 'pg';
import type { ServiceDefinition } from '../service/define-service.ts';
import { schemaName } from './tables.ts';

/**
 * Partitions a service's `partitioned` tables by quarter, which drizzle-kit cannot declare. A row that fits no
 * quarter goes to a default partition, so no write depends on the upkeep having run. Nothing is granted on a
 * partition: reached directly, it would escape its parent's row-level security.
 */
export async function partition(client: pg.Client, service: ServiceDefinition, role: string): Promise<void> {
  const schema = schemaName(service.name);
  const tables = Object.entries(service.partitioned ?? {});
  if (tables.length === 0) return;

  const upkeep: string[] = [];
  for (const [table, column] of tables) {
    const { rows } = await client.query<Shape>(shapeOfTable, [`${schema}.${table}`, column]);
    const [shape] = rows;
    if (!shape) throw new Error(`${schema}.${table} has no column ${column} to be partitioned by`);
    if (!shape.partitioned) await client.query(conversion(schema, table, column, shape));
    upkeep.push(keepQuarters(schema, table, column, shape.byId));
  }
  await client.query(`
    create or replace function ${schema}.keep_partitions() returns void language plpgsql security definer
      set search_path = pg_catalog, pg_temp set timezone = 'UTC' set lock_timeout = '2s' as $$
      declare quarter timestamptz; part text; low text; high text; occupied boolean;
      begin ${upkeep.join('\n')} end $$;
    revoke all on function ${schema}.keep_partitions() from public;
    grant execute on function ${schema}.keep_partitions() to ${role};
    select ${schema}.keep_partitions()`);
}

interface Shape {
  partitioned: boolean;
  /** The column is a UUIDv7, which begins with its time. */
  byId: boolean;
  drops: string[];
  creates: string[];
}

const shapeOfTable = `
  with keys as (
    select format('alter table %s drop constraint %I', $1::text, conname) as drop,
      format('alter table %s add constraint %I %s', $1, conname, pg_get_constraintdef(oid)) as create
    from pg_constraint where conrelid = $1::regclass and contype in ('p', 'u')
    union all
    select 'drop index ' || indexrelid::regclass, pg_get_indexdef(indexrelid) from pg_index
    where indrelid = $1::regclass and not exists (select from pg_constraint where conindid = indexrelid))
  select relkind = 'p' as partitioned, atttypid = 'uuid'::regtype as "byId",
    array(select keys.drop from keys) as drops, array(select keys.create from keys) as creates
  from pg_class join pg_attribute on attrelid = pg_class.oid
  where pg_class.oid = $1::regclass and attname = $2`;

/** The plain table becomes the default partition. Keys and indexes keep their names, for later migrations. */
function conversion(schema: string, table: string, column: string, { drops, creates }: Shape): string {
  return [
    ...drops,
    `alter table ${schema}.${table} rename to ${table}_rest`,
    `create table ${schema}.${table} (like ${schema}.${table}_rest including all)
     partition by range (${pg.escapeIdentifier(column)})`,
    `alter table ${schema}.${table} attach partition ${schema}.${table}_rest default`,
    ...creates,
  ].join(';\n');
}

/** Adds this quarter and the next, and drops the past ones that retention has emptied. */
function keepQuarters(schema: string, table: string, column: string, byId: boolean): string {
  const parent = `${schema}.${table}`;
  const nameOf = (time: string): string => `'${table}_' || to_char(${time}, 'YYYY"q"Q')`;
  const boundOf = (time: string): string =>
    byId ? `rpad(lpad(to_hex((extract(epoch from ${time}) * 1000)::bigint), 12, '0'), 32, '0')` : time;
  const readOccupied = `execute format('select exists (select from ${schema}.%I)', part) into occupied`;

  return `
    for ahead in 0..1 loop
      quarter := date_trunc('quarter', now()) + ahead * interval '3 months';
      part := ${nameOf('quarter')};
      low := ${boundOf('quarter')};
      high := ${boundOf(`quarter + interval '3 months'`)};
      continue when to_regclass('${schema}.' || part) is not null;
      -- Postgres refuses a partition for rows that are already in the default one.
      execute format('select exists (select from ${parent}_rest where %1$I >= %2$L and %1$I < %3$L)',
        ${pg.escapeLiteral(column)}, low, high) into occupied;
      continue when occupied;
      execute format('create table ${schema}.%I partition of ${parent} for values from (%L) to (%L)', part, low, high);
    end loop;
    for part in select relname from pg_inherits join pg_class on oid = inhrelid
      where inhparent = '${parent}'::regclass and relname::text collate "C" < ${nameOf('now()')}
    loop
      ${readOccupied};
      continue when occupied;
      lock table ${parent};
      ${readOccupied};
      if not occupied then execute format('drop table ${schema}.%I', part); end if;
    end loop;`;
}
