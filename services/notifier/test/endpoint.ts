import type { CloudEvent, Webhook as View } from '@countersign/contracts';
import { eventually } from '@countersign/test-kit';
import { Webhook } from 'standardwebhooks';
import { type Behaviour, Loopback, type Received } from './loopback.ts';
import type { Office } from './office.ts';

export interface Endpoint extends View {
  secret: string;
  server: Loopback;
  /** What the next posts meet, in place of a 204. */
  mishaps: Behaviour[];
  posts(count: number): Promise<Received[]>;
}

/** A receiver, subscribed. */
export async function subscribe(
  office: Office,
  events: string[],
  ...mishaps: Behaviour[]
): Promise<Endpoint> {
  const server = await Loopback.start(() => mishaps.shift() ?? { status: 204 });
  const url = `${server.url}/hooks/hidden-path`;
  const webhook = await office.admin.ok<View & { secret: string }>('POST', '/webhooks', { url, events });
  const posts = (count: number): Promise<Received[]> =>
    eventually(`${count} posts have arrived`, () => server.received.length >= count && server.received);
  return { ...webhook, server, mishaps, posts };
}

/** As a receiver would do it. It throws unless the secret signed the post. */
export function verified(secret: string, { body, headers }: Received): CloudEvent {
  return new Webhook(secret).verify(body, headers as Record<string, string>) as CloudEvent;
}
