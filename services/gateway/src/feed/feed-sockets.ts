import type { IncomingMessage } from 'node:http';
import { type FeedFilter, feedLimits, type FeedMessage, Refusal, refuse } from '@countersign/contracts';
import { type Context, isOutage, Log, newTrace, traceIdOf } from '@countersign/runtime';
import { Injectable, type OnModuleDestroy } from '@nestjs/common';
import { type WebSocket, WebSocketServer } from 'ws';
import { Authenticator } from '../credentials/authenticator.ts';
import { HttpServer } from '../http/http-server.ts';
import { Admission, withCredentials } from './admission.ts';
import { Client, feedPath } from './client.ts';
import { Feed, type FeedPage } from './feed.ts';

const serverOptions = {
  noServer: true,
  clientTracking: false,
  maxPayload: feedLimits.subscriptionBytes,
  // A client that never answers our close must not hold up a shutdown.
  closeTimeout: 2000,
};

const messagesOf = ({ items }: FeedPage): FeedMessage[] => items.map((item) => ({ type: 'event', ...item }));

/** Pushes the feed over WebSockets. A replica keeps nothing about a client that its cursor does not say. */
@Injectable()
export class FeedSockets implements OnModuleDestroy {
  private readonly clients = new Set<Client>();
  private readonly server = new WebSocketServer(serverOptions);

  constructor(
    private readonly http: HttpServer,
    private readonly admission: Admission,
    private readonly authenticator: Authenticator,
    private readonly feed: Feed,
    private readonly log: Log,
  ) {
    http.onUpgrade(feedPath, (request, socket, head) =>
      this.server.handleUpgrade(request, socket, head, (opened) => void this.accept(opened, request)),
    );
  }

  onModuleDestroy(): void {
    this.server.close();
    for (const client of this.clients) client.sendAway();
  }

  /** Every refusal comes over the socket, because a page cannot read why a handshake failed. */
  private async accept(socket: WebSocket, request: IncomingMessage): Promise<void> {
    const client = new Client(socket, newTrace(), feedLimits.patienceMs);
    this.clients.add(client);
    try {
      const refusal = await this.serve(client, request);
      if (refusal) client.refuse(refusal);
    } catch (fault) {
      if (isOutage(fault)) {
        client.refuse(refuse('unavailable', 'The feed cannot be read now.', { retryAfter: 1 }));
      } else {
        this.log.error({ fault, traceId: traceIdOf(client.trace) }, 'A feed failed');
        client.refuse({ code: 'internal', detail: "The server's log has the cause, under this traceId." });
      }
    } finally {
      this.clients.delete(client);
    }
  }

  private async serve(client: Client, request: IncomingMessage): Promise<Refusal | undefined> {
    const handshake = { headers: request.headers, method: 'GET', address: this.http.addressOf(request) };
    const unwelcome = await this.admission.whyNoSocket(handshake, request.url ?? '');
    if (unwelcome) return unwelcome;
    const subscription = await client.subscription;
    if (!subscription) return undefined;

    const presented = withCredentials(handshake, subscription);
    const identity = await this.admission.admit(presented, client.ended);
    if (identity instanceof Refusal) return identity;

    const context: Context = { tenantId: identity.tenantId, caller: identity.caller, trace: client.trace };
    const stopWatching = this.authenticator.watch(presented, (now) => {
      if (now instanceof Refusal) client.refuse(now);
      else context.caller = now.caller;
    });
    return this.push(client, context, subscription).finally(stopWatching);
  }

  /** The next page is not read until the network has taken the last. */
  private async push(client: Client, context: Context, filter: FeedFilter): Promise<Refusal | undefined> {
    const first = await this.feed.read(context, filter);
    if (first instanceof Refusal) return first;
    let cursor = first.nextCursor;
    await client.send([{ type: 'subscribed', cursor: first.from }, ...messagesOf(first)], cursor);

    while (!client.ended.aborted) {
      const page = await this.feed.follow(context, { ...filter, cursor }, client.ended);
      if (page instanceof Refusal) return page;
      cursor = page.nextCursor;
      await client.send(messagesOf(page), cursor);
    }
    return undefined;
  }
}
