import { headers, type Msg, type MsgHdrs, nuid } from 'nats';
import { Unavailable } from '../faults.ts';
import type { Bus } from './bus.ts';
import { asBuffer } from './json.ts';
import { subjects } from './subjects.ts';

/** Marks a message as something other than a whole body. */
const kindHeader = 'Countersign-Kind';
type Kind = 'part' | 'working' | 'offer' | 'accept';

export const keepAliveMs = 1000;
/** Counted in this process's own ticks, so that a pause here is not taken for the peer's silence. */
const mostSilentTicks = 6;
const noResponders = 503;

interface Expected {
  peer: string;
  deadline: number;
  silentTicks: number;
  parts: Uint8Array[];
  /** A body too large for one message, until a replica says where to send it. */
  offered?: Uint8Array;
  resolve(body: Buffer): void;
  reject(error: Error): void;
}

export interface Expectation {
  address: string;
  body: Promise<Buffer>;
}

/**
 * Request and reply over one subscription. It adds two things to NATS's own: a body of any size, and
 * noticing within seconds that a peer died with a long call in hand.
 */
export class Mailbox {
  private readonly prefix: string;
  private readonly expected = new Map<string, Expected>();
  private readonly ticker = setInterval(() => this.tick(), keepAliveMs).unref();
  private count = 0;

  constructor(private readonly bus: Bus) {
    this.prefix = `${subjects.inbox(bus.service)}.${nuid.next()}`;
    bus.subscribe(`${this.prefix}.*`, (message) => this.receive(message));
    bus.onChange(() => this.failAll());
  }

  /** `peer` names the other side in an error. */
  request(peer: string, subject: string, body: Uint8Array, timeoutMs: number, extra?: MsgHdrs): Expectation {
    const fits = body.length <= this.bus.mostBytes;
    const address = this.newAddress();
    // Parts sent to a queue group would be scattered over its replicas, so one is asked to take them all.
    if (fits) this.bus.publish(subject, body, { reply: address, headers: extra });
    else this.bus.publish(subject, undefined, { reply: address, headers: marked('offer') });
    return { address, body: this.expect(address, peer, timeoutMs, fits ? undefined : body) };
  }

  /** Of a body that has yet to be fetched, it is only known that it did not fit. */
  sizeOf(request: Msg): number {
    return kindOf(request) === 'offer' ? this.bus.mostBytes : request.data.length;
  }

  /** The body of a request, fetched from its sender if it did not fit. */
  bodyOf(request: Msg, timeoutMs: number): Uint8Array | Promise<Buffer> {
    if (kindOf(request) !== 'offer' || !request.reply) return request.data;
    const address = this.newAddress();
    this.bus.publish(request.reply, undefined, { reply: address, headers: marked('accept') });
    return this.expect(address, 'The caller', timeoutMs);
  }

  send(address: string, body: Uint8Array): void {
    const size = this.bus.mostBytes;
    let start = 0;
    for (; body.length - start > size; start += size) {
      this.bus.publish(address, body.subarray(start, start + size), { headers: marked('part') });
    }
    this.bus.publish(address, body.subarray(start));
  }

  /** Tells a caller that its call is still in hand. If the caller is gone, NATS says so at `ifGone`. */
  keepAlive(address: string, ifGone: string): void {
    this.bus.publish(address, undefined, { reply: ifGone, headers: marked('working') });
  }

  close(): void {
    clearInterval(this.ticker);
    this.failAll();
  }

  private newAddress(): string {
    return `${this.prefix}.${++this.count}`;
  }

  private expect(address: string, peer: string, timeoutMs: number, offered?: Uint8Array): Promise<Buffer> {
    return new Promise((resolve, reject) => {
      const deadline = performance.now() + timeoutMs;
      this.expected.set(address, { peer, deadline, silentTicks: 0, parts: [], offered, resolve, reject });
    });
  }

  private receive(message: Msg): void {
    const expected = this.expected.get(message.subject);
    if (!expected) return;
    if (message.headers?.code === noResponders) return this.fail(message.subject, 'is not running');

    expected.silentTicks = 0;
    const kind = kindOf(message);
    if (kind === 'accept' && expected.offered && message.reply) this.send(message.reply, expected.offered);
    else if (kind === 'part') expected.parts.push(message.data);
    else if (!kind) {
      this.expected.delete(message.subject);
      expected.resolve(
        expected.parts.length > 0 ? Buffer.concat([...expected.parts, message.data]) : asBuffer(message.data),
      );
    }
  }

  private tick(): void {
    const now = performance.now();
    for (const [address, expected] of this.expected) {
      if (++expected.silentTicks > mostSilentTicks) this.fail(address, 'stopped answering');
      else if (now > expected.deadline) this.fail(address, 'took too long');
    }
  }

  private failAll(): void {
    for (const address of this.expected.keys()) this.fail(address, 'was cut off');
  }

  private fail(address: string, how: string): void {
    const expected = this.expected.get(address);
    this.expected.delete(address);
    expected?.reject(new Unavailable(`${expected.peer} ${how}`));
  }
}

function marked(kind: Kind): MsgHdrs {
  const marks = headers();
  marks.set(kindHeader, kind);
  return marks;
}

function kindOf(message: Msg): string | undefined {
  return message.headers?.get(kindHeader);
}
