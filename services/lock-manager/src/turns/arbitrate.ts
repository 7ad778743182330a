import { limits } from '@countersign/contracts';
import type { Transaction } from '@countersign/runtime';
import type { Arbiter, Judgement, Step } from '../arbiter/arbiter.ts';
import { claimsOf, isGranted, isLive, type Lease, mayWait } from '../domain/lease.ts';
import type { Turn } from '../domain/turn.ts';
import { countWaiters } from '../journal/claims.ts';
import { livePages } from '../journal/leases.ts';

/** Redis serves nobody else while a script runs. An ask costs more, since it may search for a deadlock. */
const claimsAtOnce = { held: 1000, asked: 50 };

/** Tells a Redis that is in step with the journal what a turn ended, and asks about what it wants. */
export async function consult(
  arbiter: Arbiter,
  tenantId: string,
  turn: Turn,
  stamp: string,
): Promise<Judgement | undefined> {
  const step = { ended: turn.ended(), asks: [...turn.asked] };
  if (step.ended.length === 0 && step.asks.length === 0) return { verdicts: [], stamp };
  return arbiter.decide(tenantId, stamp, step);
}

/**
 * Empties Redis and tells it everything: first who holds what, then each waiter as if it were asking anew,
 * in order. So those who queued while Redis was away are served, and their deadlocks found.
 */
export async function rebuild(arbiter: Arbiter, tx: Transaction, turn: Turn): Promise<Judgement | undefined> {
  const stamp = await arbiter.reset(tx.tenantId);
  if (stamp === undefined) return undefined;

  const whole: Judgement = { verdicts: [], stamp };
  for await (const step of everything(tx, turn)) {
    const part = await arbiter.decide(tx.tenantId, whole.stamp, step);
    if (!part) return undefined;
    whole.verdicts.push(...part.verdicts);
    whole.stamp = part.stamp;
  }
  return whole;
}

async function* everything(tx: Transaction, turn: Turn): AsyncGenerator<Step> {
  const asks: Lease[] = [];
  for await (const page of livePages(tx)) {
    const current = page.map((lease) => turn.find(lease.id) ?? lease).filter(isLive);
    asks.push(...current.filter((lease) => !isGranted(lease)));
    for (const held of portions(current.filter(isGranted), claimsAtOnce.held)) yield { held };
  }
  for (const portion of portions([...asks, ...turn.asked], claimsAtOnce.asked)) yield { asks: portion };
}

function* portions(leases: readonly Lease[], mostClaims: number): Generator<Lease[]> {
  let [start, claims] = [0, 0];
  for (const [index, lease] of leases.entries()) {
    claims += claimsOf(lease).length;
    if (claims < mostClaims && index < leases.length - 1) continue;
    yield leases.slice(start, index + 1);
    [start, claims] = [index + 1, 0];
  }
}

/** With no Redis nothing is granted. Those who may wait join the journal's queues, and the rest get no verdict. */
export async function queueWithoutRedis(tx: Transaction, turn: Turn): Promise<void> {
  const patient = [...turn.asked].filter(mayWait);
  if (patient.length === 0) return;
  const resourcesOf = (lease: Lease): string[] => claimsOf(lease).map(({ resource }) => resource);
  const waiters = await countWaiters(tx, [...new Set(patient.flatMap(resourcesOf))]);

  for (const lease of patient) {
    const resources = resourcesOf(lease);
    if (resources.some((resource) => (waiters.get(resource) ?? 0) >= limits.waitersPerResource)) {
      turn.turnAway(lease, 'queue-full');
      continue;
    }
    turn.queue(lease);
    for (const resource of resources) waiters.set(resource, (waiters.get(resource) ?? 0) + 1);
  }
}
