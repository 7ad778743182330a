/**
 * `permanent`: trying again would not help. `passing`: it might, and the endpoint's other deliveries are
 * unaffected. `down`: the endpoint takes nothing now. `ours`: Countersign itself could not make the attempt.
 */
export type FailureKind = 'permanent' | 'passing' | 'down' | 'ours';

/** Its reason goes in the log, so it holds codes and never a provider's own words, which repeat addresses. */
export class Failure {
  constructor(
    readonly kind: FailureKind,
    readonly reason: string,
    readonly retryAfterMs?: number,
  ) {}
}

export class Skipped {
  constructor(readonly why: string) {}
}

export interface Sent {
  messageId: string | null;
}

export type Outcome = Sent | Skipped | Failure;

/** It costs no attempt. A resumption ends the rest, so its length matters only if that event comes late. */
export const suspension: Failure = new Failure('ours', 'The tenant is suspended.', 60_000);

const longestRetryAfterMs = 6 * 3_600_000;

/** Reads `Retry-After`, which is a number of seconds or a date. */
export function retryAfterMs(header: string | null, now: number): number | undefined {
  if (header === null) return undefined;
  const ms = /^\d+$/.test(header) ? Number(header) * 1000 : Date.parse(header) - now;
  return ms > 0 ? Math.min(ms, longestRetryAfterMs) : undefined;
}

/** What an HTTP status other than 2xx means for a delivery. */
export function kindOfStatus(status: number): FailureKind {
  if ([429, 502, 503, 504].includes(status)) return 'down';
  return status >= 500 || status === 408 || status === 425 ? 'passing' : 'permanent';
}

/**
 * A tenant's own endpoint redirects, or answers 401 or 404, while it is being deployed or given a new secret.
 * So only a refusal of the post itself is final, and the 410 by which it unsubscribes.
 */
export function kindOfWebhookStatus(status: number): FailureKind {
  if ([400, 410, 413, 415, 422].includes(status)) return 'permanent';
  return kindOfStatus(status) === 'down' ? 'down' : 'passing';
}
