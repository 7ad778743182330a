import { once } from 'node:events';
import { Cluster, Redis, type RedisOptions } from 'ioredis';
import type { Log } from './service/log.ts';
import type { Settings } from './service/settings.ts';

const retryMs = (attempt: number): number => Math.min(attempt * 100, 1000);

/** Nothing is queued or sent twice: while Redis is down a command fails at once, and its caller decides. */
const failFast: RedisOptions = {
  maxRetriesPerRequest: 0,
  autoResendUnfulfilledCommands: false,
  commandTimeout: 2000,
  connectTimeout: 3000,
};

/** Redis holds nothing that Postgres cannot rebuild, so a service starts and runs without it. */
export class RedisConnection {
  private constructor(readonly client: Redis | Cluster) {}

  static async open(settings: Settings, log: Log): Promise<RedisConnection> {
    const client = settings.redisCluster
      ? clusterAt(new URL(settings.redisUrl))
      : new Redis(settings.redisUrl, { ...failFast, enableOfflineQueue: false, retryStrategy: retryMs });

    let reported = false;
    client.on('error', (fault: unknown) => {
      if (!reported) log.warn({ fault }, 'Redis is unavailable');
      reported = true;
    });
    client.on('ready', () => {
      if (reported) log.info({}, 'Redis is back');
      reported = false;
    });
    await once(client, 'ready', { signal: AbortSignal.timeout(3000) }).catch(() => undefined);
    return new RedisConnection(client);
  }

  get isReady(): boolean {
    return this.client.status === 'ready';
  }

  close(): void {
    this.client.disconnect();
  }
}

function clusterAt(url: URL): Cluster {
  return new Cluster([{ host: url.hostname, port: Number(url.port || 6379) }], {
    enableOfflineQueue: false,
    clusterRetryStrategy: retryMs,
    redisOptions: {
      ...failFast,
      username: decodeURIComponent(url.username) || undefined,
      password: decodeURIComponent(url.password) || undefined,
      tls: url.protocol === 'rediss:' ? {} : undefined,
    },
  });
}
