import { randomUUID } from 'node:crypto';
import {
  apiPrefix,
  feed,
  type FeedMessage,
  FeedSubscription,
  type ProblemCode,
  problemKinds,
  Refusal,
  type RefusalFacts,
  refuse,
  validate,
} from '@countersign/contracts';
import { traceIdOf } from '@countersign/runtime';
import type { RawData, WebSocket } from 'ws';

export const feedPath = apiPrefix + feed.pollEvents.http.path;
const goingAway = 1001;

/** The far end of one socket. It is dropped if it does not keep up. */
export class Client {
  /** Resolves to `undefined` if the socket closes first. */
  readonly subscription: Promise<FeedSubscription | undefined>;
  private readonly ending = new AbortController();
  private isSubscribed = false;
  /** Random, so that only a client that has read up to the ping can answer it. */
  private unansweredPing: string | undefined;
  private cursor: string | undefined;

  constructor(
    private readonly socket: WebSocket,
    readonly trace: string,
    private readonly patienceMs: number,
  ) {
    const { promise, resolve } = Promise.withResolvers<FeedSubscription | undefined>();
    this.subscription = promise;
    const ticker = setInterval(() => this.tick(), patienceMs);
    this.ended.addEventListener('abort', () => {
      clearInterval(ticker);
      resolve(undefined);
    });
    socket.on('message', (data) => {
      const message = this.isSubscribed
        ? refuse('validation', 'A socket takes one message. Open another to subscribe again.')
        : readSubscription(data);
      this.isSubscribed = true;
      if (message instanceof Refusal) this.refuse(message);
      else resolve(message);
    });
    socket.on('pong', (data) => {
      if (data.toString() === this.unansweredPing) this.unansweredPing = undefined;
    });
    // The library has by then closed the socket, with the code that names the fault.
    socket.on('error', () => this.ending.abort());
    socket.on('close', () => this.ending.abort());
  }

  get ended(): AbortSignal {
    return this.ending.signal;
  }

  /**
   * Resolves once the network has taken the messages, or the socket has ended. A sender that awaits this
   * holds one page for a slow client, and no more. `cursor` is where the feed stands after them.
   */
  async send(messages: FeedMessage[], cursor: string): Promise<void> {
    if (this.ended.aborted) return;
    this.cursor = cursor;
    await Promise.all(messages.map((message) => new Promise((sent) => this.write(message, sent))));
  }

  refuse({ code, detail, facts }: { code: ProblemCode; detail: string; facts?: RefusalFacts }): void {
    if (this.ended.aborted) return;
    const { status, title } = problemKinds[code];
    const where = { instance: feedPath, traceId: traceIdOf(this.trace) };
    this.write({
      type: 'problem',
      problem: { ...facts, type: `/errors/${code}`, title, status, detail, ...where },
    });
    this.close(4000 + status, code);
  }

  sendAway(): void {
    this.close(goingAway, 'shutting down');
  }

  private close(code: number, reason: string): void {
    this.socket.close(code, reason);
    this.ending.abort();
  }

  private write(message: FeedMessage, sent?: (error?: Error) => void): void {
    this.socket.send(JSON.stringify(message), sent);
  }

  /** A ping queues behind the events before it, so an unanswered one means a client that is slow or gone. */
  private tick(): void {
    if (!this.isSubscribed) {
      return this.refuse(refuse('validation', `No subscription came within ${this.patienceMs / 1000} s.`));
    }
    if (this.unansweredPing) {
      this.socket.terminate();
      return this.ending.abort();
    }
    this.unansweredPing = randomUUID();
    this.socket.ping(this.unansweredPing);
    // A browser hides pings from its page, which needs some sign of life too.
    if (this.cursor !== undefined) this.write({ type: 'heartbeat', cursor: this.cursor });
  }
}

function readSubscription(data: RawData): FeedSubscription | Refusal {
  try {
    return validate(FeedSubscription, JSON.parse((data as Buffer).toString()));
  } catch {
    return refuse('validation', 'The message is not JSON.');
  }
}
