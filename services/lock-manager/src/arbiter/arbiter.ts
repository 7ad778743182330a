import { isOutage, Log, newId, RedisConnection } from '@countersign/runtime';
import { Injectable } from '@nestjs/common';
import type { Result } from 'ioredis';
import { z } from 'zod';
import { claimsOf, type Lease, mayWait, ownerOf } from '../domain/lease.ts';
import { rulings, type Verdict } from '../domain/verdicts.ts';
import { scripts } from './scripts.ts';

type Keys = [leases: string, lines: string, witness: string];

declare module 'ioredis' {
  interface RedisCommander<Context> {
    inspectLeases(...args: Keys): Result<[stamp: string | null, witnessed: string | null], Context>;
    witnessTicket(...args: [...Keys, ticket: string]): Result<null, Context>;
    resetLeases(...args: [...Keys, stamp: string]): Result<null, Context>;
    decideLeases(...args: [...Keys, expected: string, next: string, step: string]): Result<unknown, Context>;
  }
}

/** What Redis is told, in this order: leases that are already held, those that ended, and those that ask. */
export interface Step {
  held?: readonly Lease[];
  ended?: readonly Lease[];
  asks?: readonly Lease[];
}

export interface Judgement {
  verdicts: Verdict[];
  /** Names the state that Redis is in after it. */
  stamp: string;
}

export interface Inspection {
  stamp: string | null;
  /** The last ticket that Redis heard was committed, or 0. */
  witnessed: number;
}

const Verdicts = z.array(z.tuple([z.enum(rulings), z.string()]));

/** Redis, as the one who decides. Each method answers undefined when Redis cannot. */
@Injectable()
export class Arbiter {
  /** Tenants whose Redis has stopped answering. Their turns go on without it, rather than time out in turn. */
  private readonly unanswered = new Set<string>();

  constructor(
    private readonly redis: RedisConnection,
    private readonly log: Log,
  ) {
    for (const [name, lua] of Object.entries(scripts))
      redis.client.defineCommand(name, { numberOfKeys: 3, lua });
  }

  async inspect(tenantId: string): Promise<Inspection | undefined> {
    const found = await this.attempt(tenantId, (keys) => this.redis.client.inspectLeases(...keys));
    return found && { stamp: found[0], witnessed: Number(found[1]) };
  }

  /** Leaves word of a commit, by which a journal that later lacks it is known to be a backup. */
  async witness(tenantId: string, ticket: number): Promise<void> {
    await this.attempt(tenantId, (keys) => this.redis.client.witnessTicket(...keys, asText(ticket)));
  }

  /** Empties the tenant's state, and answers with its new stamp. */
  async reset(tenantId: string): Promise<string | undefined> {
    const stamp = newId();
    const done = await this.attempt(tenantId, (keys) => this.redis.client.resetLeases(...keys, stamp));
    return done === undefined ? undefined : stamp;
  }

  /** Runs one atomic step, provided that Redis is still in the state that `expected` names. */
  async decide(tenantId: string, expected: string, step: Step): Promise<Judgement | undefined> {
    const stamp = newId();
    const reply = await this.attempt(tenantId, (keys) =>
      this.redis.client.decideLeases(...keys, expected, stamp, encode(step)),
    );
    if (!reply) return undefined;
    return {
      stamp,
      verdicts: Verdicts.parse(reply).map(([ruling, ticket]) => ({ ruling, ticket: Number(ticket) })),
    };
  }

  private async attempt<Reply>(
    tenantId: string,
    send: (keys: Keys) => Promise<Reply>,
  ): Promise<Reply | undefined> {
    if (this.unanswered.has(tenantId)) return undefined;
    try {
      return await send(keysOf(tenantId));
    } catch (fault) {
      if (isTimeout(fault)) void this.awaitAnswer(tenantId);
      else if (!isOutage(fault)) this.log.error({ fault, tenantId }, 'A lease script failed');
      return undefined;
    }
  }

  private async awaitAnswer(tenantId: string): Promise<void> {
    if (this.unanswered.has(tenantId)) return;
    this.unanswered.add(tenantId);
    const [key] = keysOf(tenantId);
    for (let silent = true; silent;)
      silent = await this.redis.client.exists(key).then(() => false, isTimeout);
    this.unanswered.delete(tenantId);
  }
}

/** The braces are a hash tag: Redis Cluster keeps the three on one node. */
export function keysOf(tenantId: string): Keys {
  const prefix = `countersign:locks:{${tenantId}}`;
  return [`${prefix}:leases`, `${prefix}:lines`, `${prefix}:witness`];
}

function isTimeout(fault: unknown): boolean {
  return fault instanceof Error && fault.message === 'Command timed out';
}

function asText(ticket: number): string {
  return String(ticket).padStart(16, '0');
}

function encode({ held = [], ended = [], asks = [] }: Step): string {
  const record = (lease: Lease): object => ({
    ticket: asText(lease.ticket),
    owner: ownerOf(lease),
    claims: claimsOf(lease),
    executor: lease.request ? lease.holder : undefined,
    capacity: lease.capacity ?? undefined,
  });
  return JSON.stringify({
    held: held.map(record),
    ended: ended.map((lease) => asText(lease.ticket)),
    asks: asks.map((lease) => ({ lease: record(lease), mayWait: mayWait(lease) })),
  });
}
