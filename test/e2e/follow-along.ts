import { once } from 'node:events';
import type { Bootstrap } from '@countersign/launcher/launched';
import { Countersign } from '@countersign/sdk';
import { connect, credsAuthenticator } from 'nats';
import { expect, onTestFinished } from 'vitest';
import { patience } from './launch.ts';
import { insist } from './main-job.ts';

export async function newAdmin({
  url,
  systemToken,
}: Bootstrap): Promise<{ token: string; api: Countersign }> {
  const system = new Countersign({ url, token: systemToken });
  const { adminToken } = await insist(() => system.createTenant({ name: `e2e-${crypto.randomUUID()}` }));
  return { token: adminToken, api: new Countersign({ url, token: adminToken }) };
}

/** Hears of one lease over the WebSocket and over JetStream, then has the NATS credentials revoked. */
export async function followAlong(bootstrap: Bootstrap): Promise<void> {
  const { token, api } = await newAdmin(bootstrap);
  const issued = await api.issueIntegration({ name: 'warehouse', events: 'lease.granted' });
  const authenticator = credsAuthenticator(Buffer.from(issued.creds));
  const connection = await connect({ servers: issued.url, authenticator, reconnect: false });
  onTestFinished(() => connection.close());

  const socket = new WebSocket(`${bootstrap.url.replace('http', 'ws')}/api/v1/events`);
  onTestFinished(() => socket.close());
  const pushed: unknown[] = [];
  socket.addEventListener('message', ({ data }) => pushed.push(JSON.parse(data).event?.subject));
  await once(socket, 'open');
  socket.send(JSON.stringify({ type: 'subscribe', token, cursor: '0' }));

  const lease = await api.acquireLock({ resources: [{ type: 'door', id: 'front' }] });
  await expect.poll(() => pushed, patience).toContain(lease.id);
  const consumer = await connection.jetstream().consumers.get(issued.stream, issued.consumer);
  expect((await consumer.next())?.json()).toMatchObject({ subject: lease.id });

  await api.revokeIntegration({ id: issued.id });
  expect(String(await connection.closed())).toContain('Revoked');
}
