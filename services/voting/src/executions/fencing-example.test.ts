import { readFile } from 'node:fs/promises';
import type { Lease, RequestView } from '@countersign/contracts';
import { useSystem } from '@countersign/test-kit';
import pg from 'pg';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { authorise, type Order, withdraw } from '../../../../docs/examples/fencing/withdraw.ts';
import { outlast, Workshop } from '../../test/executing.ts';

const system = useSystem();
const read = (path: string) => readFile(new URL(`../../../../docs/${path}`, import.meta.url), 'utf8');
let ledger: pg.Pool;

beforeAll(async () => {
  await system.sql('create database ledger');
  ledger = new pg.Pool({ connectionString: new URL('/ledger', system.postgres.url).href });
  await ledger.query(await read('examples/fencing/schema.sql'));
});

afterAll(async () => {
  await ledger.end();
  await system.sql('drop database ledger');
});

async function bank() {
  const shop = await Workshop.open(system, { retries: 1 });
  const account = shop.tenant.id;
  const resources = [{ type: 'account', id: account }];
  const countersign = {
    url: system.url,
    token: (await shop.tenant.principal('ledger', { kind: 'service' })).token,
  };
  await ledger.query('insert into accounts values ($1, 100)', [account]);
  return {
    shop,
    resources,
    approved: (fields = {}) =>
      shop.approved({ action: 'accounts.withdraw', payload: { amount: 30 }, resources, ...fields }),
    start: async (request: RequestView) => {
      const { id, fencingToken } = await shop.start(request, { wait: '30s' });
      return { id, account, content: request.content, fencingToken };
    },
    authorise: (order: Order) => authorise(countersign, order),
    balance: async () =>
      Number((await ledger.query('select balance from accounts where id = $1', [account])).rows[0].balance),
  };
}

describe('the fencing example', () => {
  it('pays what was approved, once, even when a retry follows a lapse', async () => {
    const { shop, approved, start, authorise, balance } = await bank();
    const request = await approved();
    const first = await start(request);
    await authorise(first);
    await Promise.all([withdraw(ledger, first), withdraw(ledger, first)]);

    await outlast(system, first);
    await shop.reaching('approved', request);
    const retry = await start(request);
    await authorise(retry);
    await withdraw(ledger, retry);
    expect(await balance()).toBe(70);
  });

  it('refuses a plain lease, another action, a shared lease and a changed amount', async () => {
    const { shop, resources, approved, start, authorise } = await bank();
    const { content } = await approved();
    const shared = [{ ...resources[0], mode: 'shared' }];
    const plain = await shop.bot.ok<Lease>('POST', '/locks', { resources });
    await expect(authorise({ account: shop.tenant.id, content, ...plain })).rejects.toThrow(
      'No withdrawal was approved',
    );
    await shop.bot.ok('DELETE', `/locks/${plain.id}`);

    for (const [fields, payload, message] of [
      [{ action: 'accounts.rename' }, { amount: 30 }, 'No withdrawal was approved'],
      [{ resources: shared }, { amount: 30 }, 'does not hold this account'],
      [{}, { amount: 99 }, 'not what was approved'],
    ] as const) {
      const order = await start(await approved(fields));
      await expect(authorise({ ...order, content: { ...order.content, payload } })).rejects.toThrow(message);
      await shop.bot.ok('POST', `/executions/${order.id}/complete`, { outcome: 'failed' });
    }
  });

  it('refuses an executor that was paused between the check and its write', async () => {
    const { approved, start, authorise, balance } = await bank();
    const paused = await start(await approved());
    await authorise(paused);
    await outlast(system, paused);
    await withdraw(ledger, await start(await approved({ payload: { amount: 5 } })));

    await expect(authorise(paused)).rejects.toThrow('does not hold this account');
    await expect(withdraw(ledger, paused)).rejects.toThrow('a later lease has written');
    expect(await balance()).toBe(95);
  });

  it('is quoted in the manual as it is', async () => {
    const quoted = [...(await read('execution.md')).matchAll(/```(?:ts|sql)\n(.*?)```/gs)].map(
      ([, code]) => code,
    );
    const source = (await read('examples/fencing/schema.sql')) + (await read('examples/fencing/withdraw.ts'));
    expect(quoted).toHaveLength(3);
    for (const code of quoted) expect(source).toContain(code);
  });
});
