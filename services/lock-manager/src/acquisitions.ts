import { hash } from 'node:crypto';
import {
  durationMs,
  type Lease as HeldLease,
  leaseEvents,
  leaseLimits,
  limits,
  Refusal,
  refuse,
  type Resource,
  resourceName,
} from '@countersign/contracts';
import { byKey, type Context, Database, GroupRead, newId, Watcher } from '@countersign/runtime';
import { Injectable } from '@nestjs/common';
import { claimOn, type Lease, type Terms, withMode } from './domain/lease.ts';
import { locked } from './domain/locked.ts';
import { ask, holding, stopWaiting, withdraw } from './domain/moves.ts';
import { asHeld, lossOf, type Note, type Viewer } from './domain/views.ts';
import { ticketedClaims, ticketsAhead } from './journal/claims.ts';
import { leasesById, liveByTicket, runningExecutions } from './journal/leases.ts';
import { Notes } from './notes.ts';
import { Turns } from './turns/turns.ts';
import { Waiters } from './turns/waiters.ts';

export interface Wanted extends Partial<Note>, Partial<Pick<Terms, 'request' | 'capacity'>> {
  resources: Resource[];
  ttl?: string;
  wait?: string;
  retryKey?: string;
}

export type Acquired =
  | HeldLease
  | Refusal<'locked' | 'deadlock' | 'queue-full' | 'lease-lost' | 'unavailable' | 'unauthenticated'>;

const obstaclesRead = 10;
/** The journal is read for a grant that came in the instant between joining the queue and listening for one. */
const probeAfterMs = 500;

/** Sees a call for a lease through, from asking to holding it or knowing why not. */
@Injectable()
export class Acquisitions {
  private readonly leases: GroupRead<string, Lease | undefined>;

  constructor(
    private readonly turns: Turns,
    private readonly waiters: Waiters,
    private readonly watcher: Watcher,
    private readonly database: Database,
    private readonly notes: Notes,
  ) {
    this.leases = new GroupRead(
      database,
      async (tx, ids) => {
        const found = new Map((await leasesById(tx, ids)).map((lease) => [lease.id, lease]));
        return ids.map((id) => found.get(id));
      },
      byKey,
    );
  }

  async acquire(call: Context, wanted: Wanted): Promise<Acquired> {
    const terms = await this.termsOf(call, wanted);
    if (terms instanceof Refusal) return terms;
    const viewer = await this.notes.viewerOf(call, wanted.resources.map(resourceName));
    const waitMs = durationMs(wanted.wait ?? '0s');
    // On a busy resource, a release is about to come, and the two can share a commit.
    const how = this.waiters.areBehindOldest(call.tenantId, terms.claims) ? 'join' : 'submit';
    let lease: Lease | Refusal<'unavailable' | 'lease-lost'> = await this.turns.play(
      call,
      holding(ask(terms, waitMs), viewer),
      how,
    );
    if (lease instanceof Refusal) return lease;

    const { id } = lease;
    if (lease.state === 'waiting' || lease.state === 'offered') {
      const handedOver = await this.waitForNews(call, lease, waitMs, viewer);
      if (handedOver) lease = handedOver;
      else if (!call.signal?.aborted) lease = await this.turns.play(call, holding(stopWaiting(id), viewer));
      if (lease instanceof Refusal) return lease;
    }
    // A caller that has gone can still collect a held lease, if it has a key to retry with.
    if (call.signal?.aborted && !(lease.state === 'held' && terms.retryKey !== null)) {
      await this.turns.play(call, withdraw(id, { sparesHeld: terms.retryKey !== null }));
      return refuse('unavailable', 'The call was cut short, and has left the queue.');
    }
    // The journal keeps no claims of a wait that has run out, and its explanation needs them.
    return this.answer(call, { ...lease, claims: terms.claims }, viewer);
  }

  private async termsOf(call: Context, wanted: Wanted): Promise<Terms | Refusal<'unauthenticated'>> {
    const plain = plainTerms(call, wanted);
    const note = await this.notes.seal(call, wanted);
    if (note instanceof Refusal) return note;
    const resources = await this.notes.sealResources(call, plain);
    return resources instanceof Refusal ? resources : { ...plain, ...note, ...resources };
  }

  /** Gives the lease if it was handed over here. Any other news is in the journal. */
  private async waitForNews(
    call: Context,
    queued: Lease,
    waitMs: number,
    viewer: Viewer,
  ): Promise<Lease | undefined> {
    const { id } = queued;
    using wait = this.waiters.add(call, queued, (lease) => asHeld(lease, viewer));
    let handedOver: Lease | undefined;
    const events = [leaseEvents.granted, leaseEvents.withdrawn, leaseEvents.revoked];
    await Promise.race([
      wait.handedOver.then((lease) => (handedOver = lease)),
      this.watcher.until(call, { events, subject: id, waitMs, probeAfterMs }, async () => {
        const lease = handedOver ?? (await this.leases.load(call, id));
        return lease?.state === 'waiting' ? undefined : true;
      }),
    ]);
    return handedOver;
  }

  private async answer(call: Context, lease: Lease, viewer: Viewer): Promise<Acquired> {
    switch (lease.state) {
      case 'held':
        return asHeld(lease, viewer);
      case 'asked':
        return refuse('unavailable', 'Redis is unavailable. A call with `wait` queues until it returns.', {
          retryAfter: 1,
        });
      case 'queue-full':
        return refuse('queue-full', `${limits.waitersPerResource} callers are already waiting.`, {
          retryAfter: 1,
        });
      case 'deadlock':
        return refuse(
          'deadlock',
          'Waiting would never end. As the youngest in the cycle, this owner has lost all its leases.',
        );
      case 'blocked':
        return this.explain(call, lease, viewer);
      default:
        return lease.state === 'withdrawn' && !lease.grantedAt
          ? this.explain(call, lease, viewer)
          : lossOf(lease);
    }
  }

  /** Read after the turn, so that those who are refused do not hold up those who are not. */
  private async explain(call: Context, lease: Lease, viewer: Viewer): Promise<Refusal<'locked'>> {
    const obstacles = await this.database.read(call, async (tx) => ({
      ahead: await liveByTicket(tx, await ticketsAhead(tx, ticketedClaims([lease]), obstaclesRead)),
      running: lease.capacity === null ? [] : await runningExecutions(tx, lease.holder),
    }));
    return locked(lease, obstacles, viewer);
  }
}

function plainTerms({ caller }: Context, wanted: Wanted): Omit<Terms, 'owner' | 'note' | 'sealedResources'> {
  const { request = null, capacity = null, ttl, retryKey } = wanted;
  const resources = wanted.resources.map(withMode);
  return {
    id: newId(),
    holder: caller.id,
    claims: resources.map(claimOn),
    resources,
    ttlMs: ttl === undefined ? leaseLimits.defaultTtlMs : durationMs(ttl),
    request,
    capacity,
    retryKey:
      retryKey === undefined ? null : hash('sha256', `${caller.id} ${request?.id} ${retryKey}`, 'base64'),
  };
}
