import { once } from 'node:events';
import { createServer, type IncomingHttpHeaders, type Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { text } from 'node:stream/consumers';

export interface Received {
  method: string;
  url: URL;
  headers: IncomingHttpHeaders;
  body: string;
  at: number;
}

export interface Response {
  status?: number;
  headers?: Record<string, string>;
  json?: unknown;
}

/** `hang` never answers, and `drop` closes the connection. */
export type Behaviour = Response | 'hang' | 'drop';

/** An HTTP server that stands in for a third party. */
export class Loopback {
  readonly received: Received[] = [];
  connections = 0;
  url = '';
  private readonly server: Server;

  private constructor(answer: (request: Received) => Behaviour | Promise<Behaviour>) {
    this.server = createServer((request, response) => {
      const { method = '', url = '', headers } = request;
      void text(request).then(async (body) => {
        const received = { method, url: new URL(url, this.url), headers, body, at: Date.now() };
        this.received.push(received);
        const behaviour = await answer(received);
        if (behaviour === 'drop') request.socket.destroy();
        else if (behaviour !== 'hang') {
          response.writeHead(behaviour.status ?? 200, behaviour.headers).end(JSON.stringify(behaviour.json));
        }
      });
    });
    this.server.on('connection', () => this.connections++);
  }

  static async start(
    answer: (request: Received) => Behaviour | Promise<Behaviour>,
    host = '127.0.0.1',
  ): Promise<Loopback> {
    const loopback = new Loopback(answer);
    await once(loopback.server.listen(0, host).unref(), 'listening');
    loopback.url = `http://${host}:${(loopback.server.address() as AddressInfo).port}`;
    return loopback;
  }

  close(): void {
    this.server.close().closeAllConnections();
  }
}

export function basicLogin({ headers }: Received): string {
  return Buffer.from(headers.authorization?.replace('Basic ', '') ?? '', 'base64').toString();
}
