import { cp, rm } from 'node:fs/promises';
import { join } from 'node:path';
import type { Page } from '@countersign/contracts';
import { internalContext } from '@countersign/runtime';
import { type TestTenant, useSystem } from '@countersign/test-kit';
import { expect, test } from 'vitest';
import { hire, issue, readUntil, signIn, subjectsOf } from '../../test/subscriber.ts';
import { NatsKeeper } from './nats-keeper.ts';

const system = useSystem({ services: ['gateway', 'policy'] });
const inNats = (name: string): string => join(system.dir, 'nats', name);

async function untilServed(tenant: TestTenant): Promise<void> {
  const backlogs = async (): Promise<unknown[]> =>
    (await tenant.admin.ok<Page<{ backlog: unknown }>>('GET', '/integrations')).items.map(
      (each) => each.backlog,
    );
  await expect.poll(backlogs).toEqual([expect.any(Number)]);
}

/** Brings forward the check that each minute has. */
async function checkNow({ id }: TestTenant): Promise<void> {
  await system.replica('gateway').get(NatsKeeper).checkSoon(internalContext(id));
  const checked = `select 1 from gateway.integrations where tenant_id = $1 and check_at > now() + '5s'`;
  await expect.poll(() => system.sql(checked, [id])).toHaveLength(1);
}

test('a revocation survives a crash of NATS, with no gateway to repeat it', async () => {
  const tenant = await system.tenant();
  const [revoked, spared] = [await issue(tenant), await issue(tenant)];
  await tenant.admin.ok('DELETE', `/integrations/${revoked.id}`);

  await system.stopService('gateway');
  await system.nats.kill();
  await system.nats.start();
  await expect(signIn(revoked)).rejects.toThrow('Authorization Violation');
  await signIn(spared);

  await system.startService('gateway');
  await untilServed(tenant);
});

test('a NATS restored from before a revocation is told of it again', async () => {
  const tenant = await system.tenant();
  const [revoked] = [await issue(tenant), await issue(tenant)];
  await cp(inNats('accounts'), inNats('backup'), { recursive: true });
  await tenant.admin.ok('DELETE', `/integrations/${revoked.id}`);

  await system.nats.stop();
  await cp(inNats('backup'), inNats('accounts'), { recursive: true });
  await system.nats.start();
  await expect.poll(() => signIn(revoked).catch(String)).toMatch('Authorization Violation');
  await untilServed(tenant);
});

test('after NATS has lost everything, the same credentials get the events that they had not read', async () => {
  const tenant = await system.tenant();
  const issued = await issue(tenant);
  const unread = await hire(tenant, 'ann');

  await system.nats.kill();
  for (const name of ['accounts', 'jetstream']) await rm(inNats(name), { recursive: true });
  await system.nats.start();
  await untilServed(tenant);
  expect(subjectsOf(await readUntil(issued, unread))).toContain(unread);
});

test('a lost consumer is made again, from the last event that it was known to have acknowledged', async () => {
  const tenant = await system.tenant();
  const issued = await issue(tenant);
  const [, ben, cat] = [await hire(tenant, 'ann'), await hire(tenant, 'ben'), await hire(tenant, 'cat')];
  await readUntil(issued, ben);
  await checkNow(tenant);

  const creds = Buffer.from(await system.nats.issueUser('test')).toString();
  const { consumers } = await (await signIn({ url: system.nats.url, creds })).jetstreamManager();
  await consumers.delete(issued.stream, issued.consumer);
  await checkNow(tenant);
  expect(subjectsOf(await readUntil(issued, cat))).toEqual([ben, cat]);
});

test('a check that finds nothing changed signs nothing, and leaves a waiting pull alone', async () => {
  const tenant = await system.tenant();
  const issued = await issue(tenant);
  const signed = () => system.sql('select account_jwt from gateway.integrations where id = $1', [issued.id]);
  const before = await signed();
  const connection = await signIn(issued);
  const consumer = await connection.jetstream().consumers.get(issued.stream, issued.consumer);
  const pull = consumer.next({ expires: 50_000 });

  await checkNow(tenant);
  expect(await signed()).toEqual(before);
  const ann = await hire(tenant, 'ann');
  expect((await pull)?.json()).toMatchObject({ subject: ann });
});

test('without an issuer only this feature is off, and a revocation waits for a replica that has one', async () => {
  const tenant = await system.tenant();
  const issued = await issue(tenant);
  await system.stopService('gateway');
  await system.startService('gateway', { NATS_ISSUER: '' });

  const { detail } = await tenant.admin.refused('conflict', 'POST', '/integrations', { name: 'x' });
  expect(detail).toMatch(/operator mode.*NATS_ISSUER/);
  await hire(tenant, 'ann');
  await tenant.admin.refused('unavailable', 'DELETE', `/integrations/${issued.id}`);

  await system.stopService('gateway');
  await system.startService('gateway');
  await expect.poll(() => signIn(issued).catch(String)).toMatch('Authorization Violation');
});

test('a gateway does not start with an issuer file that it cannot use', async () => {
  const starting = system.startService('gateway', { NATS_ISSUER: inNats('keys/account.seed') });
  await expect(starting).rejects.toThrow(/^NATS_ISSUER must name a JSON file with [a-zA-Z, ]+\.$/);
});
