import { once } from 'node:events';
import type { AddressInfo } from 'node:net';
import type { CloudEvent, FeedMessage } from '@countersign/contracts';
import { newTrace } from '@countersign/runtime';
import { expect, onTestFinished, test, vi } from 'vitest';
import { type ClientOptions, WebSocket, WebSocketServer } from 'ws';
import { Client } from './client.ts';

const patienceMs = 15_000;

/** Two ends of a real socket. Only the client's patience runs on a clock that the test moves. */
async function connected(options?: ClientOptions) {
  const server = new WebSocketServer({ host: '127.0.0.1', port: 0 });
  await once(server, 'listening');
  const far = new WebSocket(`ws://127.0.0.1:${(server.address() as AddressInfo).port}`, options);
  const [[near]] = await Promise.all([once(server, 'connection'), once(far, 'open')]);
  vi.useFakeTimers({ toFake: ['setInterval', 'clearInterval'] });
  onTestFinished(() => {
    vi.useRealTimers();
    far.terminate();
    server.close();
  });
  return { far, near: near as WebSocket, client: new Client(near, newTrace(), patienceMs) };
}

async function subscribed(options?: ClientOptions) {
  const ends = await connected(options);
  ends.far.send('{"type":"subscribe"}');
  await ends.client.subscription;
  return ends;
}

test('a client that stops reading holds its sender to one page, and is dropped', async () => {
  const { far, near, client } = await subscribed();
  far.pause();
  const pageBytes = 1024 * 1024;
  const page: FeedMessage[] = [
    { type: 'event', cursor: '1', event: { data: 'x'.repeat(pageBytes) } as CloudEvent },
  ];
  let mostBuffered = 0;
  const sending = (async () => {
    for (let pages = 0; pages < 200 && !client.ended.aborted; pages++) {
      const sent = client.send(page, '1');
      mostBuffered = Math.max(mostBuffered, near.bufferedAmount);
      await sent;
    }
  })();
  await expect.poll(() => near.bufferedAmount).toBeGreaterThan(0);

  vi.advanceTimersByTime(2 * patienceMs);
  await sending;
  expect(client.ended.aborted).toBe(true);
  expect(mostBuffered).toBeLessThan(2 * pageBytes);
});

test('a pong that does not answer the ping keeps nobody alive', async () => {
  const { far, near } = await subscribed({ autoPong: false });
  vi.advanceTimersByTime(patienceMs);
  far.pong('guessed');
  await once(near, 'pong');
  vi.advanceTimersByTime(patienceMs);
  expect(await once(far, 'close')).toMatchObject({ 0: 1006 });
});

test('a client that keeps up stays, and each heartbeat says where the feed stands', async () => {
  const { far, near, client } = await subscribed();
  for (const cursor of ['7', '9', '9']) {
    await client.send([], cursor);
    vi.advanceTimersByTime(patienceMs);
    const [[heartbeat]] = await Promise.all([once(far, 'message'), once(near, 'pong')]);
    expect(JSON.parse(heartbeat)).toEqual({ type: 'heartbeat', cursor });
  }
  expect(client.ended.aborted).toBe(false);
});

test('a client that never subscribes is sent away', async () => {
  const { far, client } = await connected();
  vi.advanceTimersByTime(patienceMs);
  expect(await once(far, 'close')).toMatchObject({ 0: 4400 });
  expect(await client.subscription).toBeUndefined();
});
