import { readFile } from 'node:fs/promises';
import { streamName } from '@countersign/runtime';
import type { System } from '@countersign/test-kit';
import { Redis } from 'ioredis';
import { connect, credsAuthenticator, type NatsConnection } from 'nats';

/** Some stored bytes, and where they are. */
export interface Stored {
  place: string;
  bytes: Buffer;
}

/** All that a system keeps, as its superuser reads it. */
export async function dump(system: System): Promise<Stored[]> {
  const parts = await Promise.all([
    dumpPostgres(system),
    withRedis(system, dumpRedis),
    withNats(system, dumpStream),
  ]);
  return parts.flat();
}

async function dumpPostgres(system: System): Promise<Stored[]> {
  const tables = await system.sql<{ name: string }>(
    `select format('%I.%I', schemaname, tablename) as name from pg_tables
     where schemaname not in ('pg_catalog', 'information_schema')`,
  );
  const cells = tables.map(async ({ name }) =>
    (await system.sql(`select * from only ${name}`)).flatMap((row) =>
      Object.entries(row).map(([column, value]) => ({
        place: `postgres ${name}.${column}`,
        bytes: Buffer.isBuffer(value) ? value : Buffer.from(JSON.stringify(value)),
      })),
    ),
  );
  return (await Promise.all(cells)).flat();
}

/** By type. `DUMP` would read any type, but it compresses. A key that has just expired has the type `none`. */
const readers: Record<string, ((redis: Redis, key: string) => Promise<(Buffer | null)[]>) | undefined> = {
  none: async () => [],
  string: (redis, key) => redis.mgetBuffer(key),
  hash: async (redis, key) => [...(await redis.hkeysBuffer(key)), ...(await redis.hvalsBuffer(key))],
  set: (redis, key) => redis.smembersBuffer(key),
  list: (redis, key) => redis.lrangeBuffer(key, 0, -1),
  zset: (redis, key) => redis.zrangeBuffer(key, '0', '-1'),
};

async function dumpRedis(redis: Redis): Promise<Stored[]> {
  const keys = (await redis.keys('*')).map(async (key) => {
    const type = await redis.type(key);
    const values = await readers[type]?.(redis, key);
    if (!values) throw new Error(`The dump cannot read ${key}, which is a ${type}`);
    return [Buffer.from(key), ...values].flatMap((bytes) =>
      bytes ? [{ place: `redis ${key}`, bytes }] : [],
    );
  });
  return (await Promise.all(keys)).flat();
}

async function dumpStream(nats: NatsConnection): Promise<Stored[]> {
  const { streams } = await nats.jetstreamManager();
  const { state } = await streams.info(streamName);
  const sequences = Array.from({ length: state.messages }, (_, index) => state.first_seq + index);
  const messages = await Promise.all(sequences.map((seq) => streams.getMessage(streamName, { seq })));
  return messages.map(({ subject, header, data }) => ({
    place: `stream ${subject}`,
    bytes: Buffer.concat([Buffer.from(`${subject} ${JSON.stringify([...header])} `), data]),
  }));
}

export async function withRedis<Result>(
  { redis }: System,
  work: (client: Redis) => Promise<Result>,
): Promise<Result> {
  const client = new Redis(redis.url);
  return work(client).finally(() => client.disconnect());
}

export async function withNats<Result>(
  { nats }: System,
  work: (client: NatsConnection) => Promise<Result>,
): Promise<Result> {
  const authenticator = credsAuthenticator(await readFile(await nats.credsFor('inspector')));
  const client = await connect({ servers: nats.url, authenticator });
  return work(client).finally(() => client.close());
}
