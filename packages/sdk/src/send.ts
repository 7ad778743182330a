import type { Route } from '@countersign/contracts';
import { encodeCall } from './encode-call.ts';
import { CountersignError, errorOf } from './error.ts';

export interface ClientOptions {
  /** Where Countersign is served, such as `https://countersign.example.com`. */
  url: string;
  token: string;
}

export interface CallOptions {
  /** For a `POST`: the same key and input get the first answer again, for 24 hours. */
  idempotencyKey?: string;
  signal?: AbortSignal;
}

/** Makes one call. A refusal is thrown as a `CountersignError`, and an abort as the signal's reason. */
export async function send(
  { url, token }: ClientOptions,
  route: Route,
  input: Readonly<Record<string, unknown>>,
  { idempotencyKey, signal }: CallOptions,
): Promise<unknown> {
  const { path, headers, body } = encodeCall(route, input);
  const request = new Request(url.replace(/\/$/, '') + path, {
    method: route.method,
    headers: {
      ...headers,
      authorization: `Bearer ${token}`,
      ...(idempotencyKey !== undefined && { 'idempotency-key': idempotencyKey }),
    },
    body,
    // The API never redirects, and following one would turn a POST into a GET.
    redirect: 'manual',
  });

  const broken = (cause: unknown, what: string): unknown =>
    signal?.aborted
      ? signal.reason
      : new CountersignError('unavailable', `Countersign ${what} at ${url}.`, { cause });

  let response: Response;
  let text: string;
  try {
    response = await fetch(request, { signal });
    if (response.ok && route.streams)
      return chunksOf(response, (cause) => broken(cause, 'broke off its answer'));
    text = await response.text();
  } catch (cause) {
    throw broken(cause, 'cannot be reached');
  }

  if (response.status === 204) return undefined;
  if (response.ok && route.produces) return text;
  const answer = parseOrUndefined(text);
  if (!response.ok || answer === undefined) throw errorOf(response, answer);
  return response.status === 202 ? { deferred: true, request: answer } : answer;
}

/** A download that is cut short throws, so that part of a file is never taken for all of it. */
async function* chunksOf({ body }: Response, broken: (cause: unknown) => unknown): AsyncIterable<Uint8Array> {
  try {
    if (body) yield* body;
  } catch (cause) {
    throw broken(cause);
  }
}

function parseOrUndefined(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}
