import { type CloudEvent, type EventOf, type LeasedResource, leaseEvents } from '@countersign/contracts';

/** The life of one lease, in milliseconds since the epoch. What never happened is at Infinity. */
export interface Life {
  id: string;
  resources: LeasedResource[];
  askedAt: number;
  grantedAt: number;
  endedAt: number;
  token?: number;
  /** Until when its holder was entitled to believe that it held the lease. */
  promisedUntil: number;
}

type LeaseEvent = EventOf<(typeof leaseEvents)[keyof typeof leaseEvents]>;

/** Puts together what the service published and what it told its callers. */
export function historyOf(events: readonly CloudEvent[], promises: ReadonlyMap<string, number>): Life[] {
  const lives = new Map<string, Life>();
  const types: string[] = Object.values(leaseEvents).map(({ type }) => type);
  for (const { subject: id, data } of events.filter(({ type }) => types.includes(type)) as LeaseEvent[]) {
    const never = { askedAt: Infinity, grantedAt: Infinity, endedAt: Infinity };
    const life = lives.get(id) ?? {
      id,
      resources: data.resources,
      ...never,
      promisedUntil: promises.get(id) ?? 0,
    };
    if ('askedAt' in data) life.askedAt = Date.parse(data.askedAt);
    if ('endedAt' in data) life.endedAt = Date.parse(data.endedAt);
    if ('grantedAt' in data) {
      life.grantedAt = Date.parse(data.grantedAt);
      life.askedAt = Math.min(life.askedAt, life.grantedAt);
      life.token = data.fencingToken;
    }
    lives.set(id, life);
  }
  return [...lives.values()];
}

export interface Violation {
  rule: 'overlap' | 'token' | 'fairness';
  first: string;
  second: string;
}

/** Compares every pair of conflicting leases. It knows nothing of tickets, turns or Redis. */
export function violationsIn(history: readonly Life[]): Violation[] {
  const violations: Violation[] = [];
  for (const first of history) {
    for (const second of history) {
      if (first === second || second.token === undefined || !conflict(first, second)) continue;
      const broken = (rule: Violation['rule']): number =>
        violations.push({ rule, first: first.id, second: second.id });

      if (first.token !== undefined && first.grantedAt <= second.grantedAt) {
        if (second.grantedAt < heldUntil(first) && first.grantedAt < heldUntil(second)) broken('overlap');
        if (first.grantedAt < second.grantedAt && first.token >= second.token) broken('token');
      }
      const leftQueueAt = Math.min(first.grantedAt, first.endedAt);
      if (first.askedAt < second.askedAt && second.grantedAt < leftQueueAt) broken('fairness');
    }
  }
  return violations;
}

function heldUntil({ endedAt, promisedUntil }: Life): number {
  return Math.max(endedAt, promisedUntil);
}

function conflict(first: Life, second: Life): boolean {
  return first.resources.some((one) =>
    second.resources.some(
      (other) =>
        one.type === other.type && one.id === other.id && [one.mode, other.mode].includes('exclusive'),
    ),
  );
}
