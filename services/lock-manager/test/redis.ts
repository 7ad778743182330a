import { randomUUID } from 'node:crypto';
import { join } from 'node:path';
import { type Server, startRedis } from '@countersign/launcher/servers';
import { eventually } from '@countersign/test-kit';
import { Redis } from 'ioredis';

const slots = 16_384;

/** Runs some commands on a connection of their own. */
export async function withRedis<Result>(
  { url }: Server,
  work: (redis: Redis) => Promise<Result>,
): Promise<Result> {
  const redis = new Redis(url);
  try {
    return await work(redis);
  } finally {
    redis.disconnect();
  }
}

/** Three masters on the loopback address, each with a third of the slots. */
export async function startRedisCluster(dir: string): Promise<Server[]> {
  const options = { durable: false, password: randomUUID(), args: ['--cluster-enabled', 'yes'] };
  const nodes = await Promise.all(
    [0, 1, 2].map((index) => startRedis({ ...options, dir: join(dir, `node-${index}`) })),
  );
  const firstSlot = (index: number): number => Math.floor((slots * index) / nodes.length);

  for (const [index, node] of nodes.entries()) {
    await withRedis(node, async (redis) => {
      await redis.call('CLUSTER', 'ADDSLOTSRANGE', firstSlot(index), firstSlot(index + 1) - 1);
      for (const { port } of nodes) await redis.call('CLUSTER', 'MEET', '127.0.0.1', port);
    });
  }
  for (const node of nodes) {
    await withRedis(node, (redis) =>
      eventually('the cluster has formed', async () =>
        (await redis.cluster('INFO')).includes('cluster_state:ok'),
      ),
    );
  }
  return nodes;
}
