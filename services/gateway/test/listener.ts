import assert from 'node:assert/strict';
import { once } from 'node:events';
import type { FeedItem, FeedMessage, JsonObject } from '@countersign/contracts';
import type { Actor, TestTenant } from '@countersign/test-kit';
import { onTestFinished } from 'vitest';
import { WebSocket } from 'ws';

/** A client of the feed's socket that keeps all that it is sent. */
export class Listener {
  readonly socket: WebSocket;
  readonly messages: FeedMessage[] = [];
  /** The code that the socket closed with. */
  readonly closed: Promise<number>;

  constructor(origin: string, first: JsonObject | string, headers: Record<string, string> = {}, query = '') {
    this.socket = new WebSocket(`${origin.replace('http', 'ws')}/api/v1/events${query}`, { headers });
    const text = typeof first === 'string' ? first : JSON.stringify({ type: 'subscribe', ...first });
    this.socket.on('open', () => this.socket.send(text));
    this.socket.on('message', (data: Buffer) => this.messages.push(JSON.parse(data.toString())));
    this.closed = once(this.socket, 'close').then(([code]) => code);
    onTestFinished(() => this.socket.terminate());
  }

  get items(): FeedItem[] {
    return this.messages.filter((message) => message.type === 'event');
  }

  async subscribed(): Promise<this> {
    if (this.messages.length === 0) await Promise.race([once(this.socket, 'message'), this.closed]);
    assert.partialDeepStrictEqual(this.messages[0], { type: 'subscribed' });
    return this;
  }

  /** The code that it closed with, and the detail of the problem before. */
  async refusal(): Promise<string> {
    const code = await this.closed;
    const last = this.messages.at(-1);
    return last?.type === 'problem' ? `${code} ${last.problem.detail}` : String(code);
  }
}

export const subjectsOf = (items: FeedItem[]): string[] => items.map(({ event }) => event.subject);

/** A tenant where `ann` asks, `fin` approves and `out` has no part in it. */
export async function staffed(tenant: TestTenant): Promise<Record<'ann' | 'fin' | 'out', Actor>> {
  const fin = await tenant.principal('fin', { roles: ['finance'] });
  const stages = [{ name: 'finance', approvers: { roles: ['finance'] } }];
  await tenant.policy('pay', { name: 'pay', match: { action: 'pay' }, stages });
  return { fin, ann: await tenant.principal('ann'), out: await tenant.principal('out') };
}

export async function submit(requester: Actor): Promise<string> {
  const request = { action: 'pay', title: 'Pay', resources: [{ type: 'account', id: 'main' }] };
  return (await requester.ok<{ id: string }>('POST', '/requests', request)).id;
}

export async function lock(holder: Actor): Promise<string> {
  const resources = [{ type: 'door', id: crypto.randomUUID() }];
  return (await holder.ok<{ id: string }>('POST', '/locks', { resources })).id;
}
