import { once } from 'node:events';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { text } from 'node:stream/consumers';

export interface Providers {
  url: string;
  stop(): void;
}

/** Twilio refuses each message and quotes its number, as the real one does. The others say yes to anything. */
async function answer(request: IncomingMessage, response: ServerResponse): Promise<void> {
  const to = new URLSearchParams(await text(request)).get('To');
  const [status, body] =
    to === null
      ? [
          200,
          {
            ok: true,
            channel: 'D0123456789',
            ts: '1700000000.000100',
            team_id: 'T0123456789',
            team: 'Office',
          },
        ]
      : [400, { code: 21_211, status: 400, message: `The 'To' number ${to} is not a valid phone number.` }];
  response.writeHead(status, { 'content-type': 'application/json' }).end(JSON.stringify(body));
}

/** Slack, Twilio and a webhook's receiver in one. */
export async function startProviders(): Promise<Providers> {
  const server = createServer((request, response) => void answer(request, response)).listen(0, '127.0.0.1');
  await once(server, 'listening');
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    stop: () => server.close().closeAllConnections(),
  };
}
