import { once } from 'node:events';
import { createServer, type Server } from 'node:http';
import type { Bus } from '../bus/bus.ts';
import type { RedisConnection } from '../redis.ts';
import type { Database } from '../storage/database.ts';

export interface Readiness {
  ready: boolean;
  postgres: boolean;
  nats: boolean;
  /** Reported, but not needed: every service has a way to go on without it. */
  redis: boolean;
}

export class Health {
  /** False until every handler is listening, and again from the start of a shutdown. */
  serving = false;
  private server: Server | undefined;

  constructor(
    private readonly database: Database,
    private readonly bus: Bus,
    private readonly redis: RedisConnection,
  ) {}

  async readiness(): Promise<Readiness> {
    const postgres = await this.database.answers();
    const nats = this.bus.isConnected;
    return { ready: this.serving && postgres && nats, postgres, nats, redis: this.redis.isReady };
  }

  /** Serves `/healthz` and `/readyz`, for a service that has no HTTP of its own. */
  async listen(host: string, port: number): Promise<void> {
    this.server = createServer((request, response) => {
      const send = (status: number, body: object): void => {
        response.writeHead(status, { 'content-type': 'application/json' }).end(JSON.stringify(body));
      };
      if (request.url === '/healthz') send(200, { alive: true });
      else if (request.url !== '/readyz') send(404, {});
      else void this.readiness().then((readiness) => send(readiness.ready ? 200 : 503, readiness));
    });
    await once(this.server.listen(port, host), 'listening');
  }

  close(): void {
    this.server?.close().closeAllConnections();
  }
}
