import { type Refusal, refuse } from '@countersign/contracts';
import { Settings } from '@countersign/runtime';
import { Injectable } from '@nestjs/common';
import type { FastifyReply, FastifyRequest } from 'fastify';
import type { Presented } from '../credentials/identity.ts';

const contentSecurityPolicy = [
  "default-src 'none'",
  "script-src 'self'",
  "style-src 'self'",
  "img-src 'self' data:",
  "font-src 'self'",
  "connect-src 'self'",
  "base-uri 'none'",
  "form-action 'self'",
  "frame-ancestors 'none'",
].join('; ');

const onEveryAnswer = {
  'cache-control': 'no-store',
  'content-security-policy': "default-src 'none'; frame-ancestors 'none'",
  'x-content-type-options': 'nosniff',
};

/** Left off other answers, where they mean nothing and every header costs time. */
export const pageHeaders: Readonly<Record<string, string>> = {
  'content-security-policy': contentSecurityPolicy,
  'cross-origin-opener-policy': 'same-origin',
  'cross-origin-resource-policy': 'same-origin',
  'permissions-policy': 'camera=(), geolocation=(), microphone=()',
  'referrer-policy': 'same-origin',
  'x-frame-options': 'DENY',
};

const exposed =
  'content-disposition, etag, retry-after, x-ratelimit-limit, x-ratelimit-remaining, x-ratelimit-reset';

/** What browsers may do with our answers, and which pages may call. */
@Injectable()
export class BrowserPolicy {
  private readonly ownOrigin: string;
  private readonly corsOrigins: Set<string>;
  private readonly headers: Readonly<Record<string, string>>;

  constructor({ publicUrl, corsOrigins }: Settings) {
    this.ownOrigin = new URL(publicUrl).origin;
    this.corsOrigins = new Set(corsOrigins);
    this.headers = publicUrl.startsWith('https:')
      ? { ...onEveryAnswer, 'strict-transport-security': 'max-age=31536000' }
      : onEveryAnswer;
  }

  /** A listed origin may call with a bearer token. It is never allowed the cookie. */
  setHeaders({ headers: { origin } }: FastifyRequest, reply: FastifyReply): void {
    reply.headers(this.headers);
    if (origin === undefined || !this.corsOrigins.has(origin)) return;
    reply.headers({
      'access-control-allow-origin': origin,
      'access-control-expose-headers': exposed,
      vary: 'origin',
    });
  }

  preflight({ headers }: FastifyRequest, reply: FastifyReply): Refusal<'forbidden'> | undefined {
    if (!this.corsOrigins.has(headers.origin ?? '')) {
      return refuse('forbidden', 'This origin is not in COUNTERSIGN_CORS_ORIGINS.');
    }
    reply.headers({
      'access-control-allow-methods': 'GET, POST, PUT, PATCH, DELETE',
      'access-control-allow-headers': headers['access-control-request-headers'] ?? '',
      'access-control-max-age': 600,
    });
    return undefined;
  }

  /** Refuses a call that uses or sets the cookie, if a page of another origin made it. */
  whyForeign({ headers: { origin, host } }: Presented): Refusal<'forbidden'> | undefined {
    // Where a proxy ends TLS, only the public URL tells our own pages from plain ones on the same host.
    const isOwn =
      origin === this.ownOrigin || (this.ownOrigin.startsWith('http:') && origin === `http://${host}`);
    if (origin === undefined || isOwn) return undefined;
    return refuse('forbidden', `A login works only from pages of ${this.ownOrigin}.`);
  }
}
