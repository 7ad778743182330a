import { feedLimits, type FeedSubscription, hasAccess, Refusal, refuse } from '@countersign/contracts';
import { Settings } from '@countersign/runtime';
import { Injectable } from '@nestjs/common';
import { Authenticator } from '../credentials/authenticator.ts';
import type { Identity, Presented } from '../credentials/identity.ts';
import { BrowserPolicy } from '../http/browser-policy.ts';
import { networkOf } from '../http/client-address.ts';
import { RateLimiter } from '../rate-limiter.ts';

const handshakesPerMinute = 6000;

/** Decides who may open a socket, and who may subscribe on one. */
@Injectable()
export class Admission {
  private readonly socketsOf = new Map<string, number>();

  constructor(
    private readonly authenticator: Authenticator,
    private readonly browsers: BrowserPolicy,
    private readonly limiter: RateLimiter,
    private readonly settings: Settings,
  ) {}

  /** Browsers apply no CORS to a socket, so its origin is checked here. The cookie needs our own. */
  async whyNoSocket(presented: Presented, url: string): Promise<Refusal | undefined> {
    if (url.includes('?')) {
      return refuse('validation', 'The URL takes no query, since proxies log it. Send a subscribe message.');
    }
    const isListed = this.settings.corsOrigins.includes(presented.headers.origin ?? '');
    if (!isListed && this.browsers.whyForeign(presented)) {
      return refuse('forbidden', 'This origin is not in COUNTERSIGN_CORS_ORIGINS.');
    }
    return this.count(this.limiter.keyFor('sockets', networkOf(presented.address)), handshakesPerMinute);
  }

  /** Counts as one call, and takes one of the principal's places until `ended`. */
  async admit(presented: Presented, ended: AbortSignal): Promise<Identity | Refusal> {
    const identity = await this.authenticator.identify(presented);
    if (identity instanceof Refusal) return identity;
    const { caller, callsPerMinute } = identity;
    if (!hasAccess(caller, 'principal')) return refuse('forbidden', "This needs a principal's token.");
    const limited = callsPerMinute ? await this.count(caller.id, callsPerMinute) : undefined;
    return limited ?? this.takePlace(caller.id, ended) ?? identity;
  }

  private async count(key: string, perMinute: number): Promise<Refusal | undefined> {
    const { admitted, resetInSeconds } = await this.limiter.admit(key, perMinute);
    if (admitted) return undefined;
    return refuse('rate-limited', `The limit is ${perMinute} calls a minute.`, {
      retryAfter: resetInSeconds,
    });
  }

  private takePlace(principalId: string, ended: AbortSignal): Refusal | undefined {
    const open = (): number => this.socketsOf.get(principalId) ?? 0;
    if (open() >= feedLimits.socketsPerPrincipal) {
      return refuse('rate-limited', `A principal may have ${feedLimits.socketsPerPrincipal} sockets open.`);
    }
    if (ended.aborted) return undefined;
    this.socketsOf.set(principalId, open() + 1);
    ended.addEventListener('abort', () => {
      if (open() > 1) this.socketsOf.set(principalId, open() - 1);
      else this.socketsOf.delete(principalId);
    });
    return undefined;
  }
}

/** The handshake, with the subscription's credentials in place of its headers. */
export function withCredentials(presented: Presented, { token, tenant }: FeedSubscription): Presented {
  const headers = {
    ...presented.headers,
    ...(token !== undefined && { authorization: `Bearer ${token}` }),
    ...(tenant !== undefined && { 'countersign-tenant': tenant }),
  };
  return { ...presented, headers };
}
