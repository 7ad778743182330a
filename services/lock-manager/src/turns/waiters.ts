import { isDeepStrictEqual } from 'node:util';
import type { Context, Transaction } from '@countersign/runtime';
import { Injectable } from '@nestjs/common';
import { type Claim, conflictsWith, type Lease } from '../domain/lease.ts';
import type { Turn } from '../domain/turn.ts';

export interface Wait extends Disposable {
  /** Resolves only if a turn on this replica grants the lease. */
  readonly handedOver: Promise<Lease>;
}

interface Waiter {
  call: Context;
  claims: readonly Claim[];
  answer(lease: Lease): object;
  resolve(lease: Lease): void;
}

/**
 * The calls that wait for a lease on this replica. A turn that grants one collects it too, which spares the
 * hand-off an event and a second turn. A grant on another replica still takes both.
 */
@Injectable()
export class Waiters {
  /** By tenant, then by lease, in the order of their coming. */
  private readonly tenants = new Map<string, Map<string, Waiter>>();

  add(call: Context, { id: leaseId, claims }: Lease, answer: Waiter['answer']): Wait {
    const { promise, resolve } = Promise.withResolvers<Lease>();
    const waiter = { call, claims, answer, resolve };
    const waiting = this.tenants.get(call.tenantId) ?? new Map<string, Waiter>();
    this.tenants.set(call.tenantId, waiting.set(leaseId, waiter));
    return {
      handedOver: promise,
      [Symbol.dispose]: () => {
        // A retry of the call may have taken its place.
        if (waiting.get(leaseId) !== waiter) return;
        waiting.delete(leaseId);
        if (waiting.size === 0) this.tenants.delete(call.tenantId);
      },
    };
  }

  /** The lease that has been waited for longest, and so is the likeliest to be granted next. */
  oldest(tenantId: string): string | undefined {
    return this.tenants.get(tenantId)?.keys().next().value;
  }

  /** Whether these claims would queue behind that lease's. */
  areBehindOldest(tenantId: string, claims: readonly Claim[]): boolean {
    const ahead = this.tenants.get(tenantId)?.values().next().value?.claims ?? [];
    return claims
      .flatMap(conflictsWith)
      .some((claim) => ahead.some((other) => isDeepStrictEqual(claim, other)));
  }

  /** Collects those of a turn's grants that are waited for here, and answers their calls once it commits. */
  collect(tx: Transaction, turn: Turn): void {
    for (const lease of turn.granted) {
      const waiter = this.tenants.get(tx.tenantId)?.get(lease.id);
      if (!waiter || waiter.call.signal?.aborted || lease.state !== 'offered') continue;
      turn.collect(lease);
      tx.recorderFor(waiter.call).answer(waiter.answer(lease));
      tx.afterCommit(() => waiter.resolve(lease));
    }
  }
}
