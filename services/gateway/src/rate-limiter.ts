import { RedisConnection } from '@countersign/runtime';
import { Injectable } from '@nestjs/common';
import { LRUCache } from 'lru-cache';

export interface Admission {
  admitted: boolean;
  limit: number;
  remaining: number;
  resetInSeconds: number;
}

/** The places in a principal's window that this replica has reserved, counted from 1. */
interface Reservation {
  next: number;
  last: number;
  endsAt: number;
  renewing?: Promise<void>;
}

const windowMs = 60_000;
const redisRestMs = 2000;

const reservePlaces = `
  local last = redis.call('incrby', KEYS[1], ARGV[1])
  if redis.call('pttl', KEYS[1]) < 0 then redis.call('pexpire', KEYS[1], ARGV[2]) end
  return { last, redis.call('pttl', KEYS[1]) }`;

/**
 * Counts each principal's calls in a minute that starts with the first, across replicas. A replica reserves
 * a hundredth of the limit at a time, so a busy caller seldom waits for Redis. Nobody gets more than their
 * limit, and they may lose what other replicas hold. While Redis is down, each replica counts alone.
 */
@Injectable()
export class RateLimiter {
  private readonly reservations = new LRUCache<string, Reservation>({ max: 100_000 });
  private redisRestsUntil = 0;

  constructor(private readonly redis: RedisConnection) {}

  async admit(principalId: string, limit: number): Promise<Admission> {
    const held = this.reservations.get(principalId) ?? { next: 1, last: 0, endsAt: 0 };
    this.reservations.set(principalId, held);
    while (held.next > held.last || held.endsAt <= Date.now()) {
      await (held.renewing ??= this.renew(principalId, limit, held).finally(() => delete held.renewing));
    }
    const place = held.next++;
    const resetInSeconds = Math.max(1, Math.ceil((held.endsAt - Date.now()) / 1000));
    return { admitted: place <= limit, limit, remaining: Math.max(0, limit - place), resetInSeconds };
  }

  private async renew(principalId: string, limit: number, held: Reservation): Promise<void> {
    const places = Math.min(Math.ceil(limit / 100), 1000);
    const alone: [number, number] =
      held.endsAt > Date.now() ? [held.last + places, held.endsAt - Date.now()] : [places, windowMs];
    const [last, leftMs] = (await this.reserveShared(principalId, places)) ?? alone;
    Object.assign(held, { next: last - places + 1, last, endsAt: Date.now() + leftMs });
  }

  private async reserveShared(principalId: string, places: number): Promise<[number, number] | undefined> {
    if (!this.redis.isReady || Date.now() < this.redisRestsUntil) return undefined;
    try {
      const key = `cs:rate:${principalId}`;
      return (await this.redis.client.eval(reservePlaces, 1, key, places, windowMs)) as [number, number];
    } catch {
      // A Redis that hangs would otherwise cost every call its timeout.
      this.redisRestsUntil = Date.now() + redisRestMs;
      return undefined;
    }
  }
}
