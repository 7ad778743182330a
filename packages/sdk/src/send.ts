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

  let response: Response;
  let text: string;
  try {
    response = await fetch(request, { signal });
    text = await response.text();
  } catch (cause) {
    signal?.throwIfAborted();
    throw new CountersignError('unavailable', `Countersign cannot be reached at ${url}.`, { cause });
  }

  if (response.status === 204) return undefined;
  if (response.ok && route.produces) return text;
  const answer = parseOrUndefined(text);
  if (!response.ok || answer === undefined) throw errorOf(response, answer);
  return answer;
}

function parseOrUndefined(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}
