import { EgressRefused } from '@countersign/runtime';
import { Failure, kindOfStatus, retryAfterMs } from '../domain/outcome.ts';

const mostBytes = 256 * 1024;

interface HttpResponse {
  status: number;
  headers: { get(name: string): string | null };
  body: AsyncIterable<Uint8Array> | null;
}

export class Reply {
  readonly ok: boolean;

  constructor(
    private readonly peer: string,
    readonly status: number,
    private readonly retryAfter: string | null,
    /** Undefined unless the body was JSON. */
    readonly json: unknown,
  ) {
    this.ok = status >= 200 && status < 300;
  }

  /** `code` is the provider's own, where it gave one. */
  failure(code?: string | number): Failure {
    const redirect = this.status >= 300 && this.status < 400 ? ', and redirects are not followed' : '';
    const reason = `${this.peer} answered ${this.status}${code ? ` with the code ${code}` : ''}${redirect}.`;
    return new Failure(kindOfStatus(this.status), reason, retryAfterMs(this.retryAfter, Date.now()));
  }

  /** For a success whose body is not the documented one, as when a proxy or a sleeping instance answers. */
  unreadable(): Failure {
    return new Failure('passing', `${this.peer} answered ${this.status} with something unexpected.`);
  }
}

/** Waits for a response and reads a bounded part of it. */
export async function exchange(peer: string, responding: Promise<HttpResponse>): Promise<Reply | Failure> {
  try {
    const { status, headers, body } = await responding;
    // The status stands, whatever becomes of the body.
    const json = await readJson(body).catch(() => undefined);
    return new Reply(peer, status, headers.get('retry-after'), json);
  } catch (error) {
    return connectionFailure(peer, error);
  }
}

export function connectionFailure(peer: string, error: unknown): Failure {
  if (error instanceof EgressRefused) return new Failure('permanent', `${error.message}.`);
  const { name, code, cause }: { name?: string; code?: unknown; cause?: { code?: unknown } } = Object(error);
  if (name === 'TimeoutError' || name === 'AbortError') return tooSlow(peer);
  const known = [cause?.code, code].find((each) => typeof each === 'string');
  return new Failure('down', `${peer} could not be reached${known ? `: ${known}` : ''}.`);
}

export function tooSlow(peer: string): Failure {
  return new Failure('down', `${peer} did not answer in time.`);
}

export function basicAuthorization(username: string, password: string): string {
  return `Basic ${Buffer.from(`${username}:${password}`).toString('base64')}`;
}

async function readJson(body: HttpResponse['body']): Promise<unknown> {
  const chunks: Uint8Array[] = [];
  let bytes = 0;
  for await (const chunk of body ?? []) {
    bytes += chunk.length;
    if (bytes > mostBytes) return undefined;
    chunks.push(chunk);
  }
  return bytes > 0 ? JSON.parse(Buffer.concat(chunks).toString()) : undefined;
}
