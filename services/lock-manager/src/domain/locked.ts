import { type LeaseEntry, type Refusal, refuse, resourceName } from '@countersign/contracts';
import type { Lease } from './lease.ts';
import { asEntry, type Viewer } from './views.ts';

/** What stood in a lease's way, read just after it was refused. */
export interface Obstacles {
  /** Earlier leases that conflict, in the order of their tickets. */
  ahead: Lease[];
  /** The holder's running executions, where it has a capacity. */
  running: Lease[];
}

const mostShown = 10;

/** Says who holds a resource, for what purpose, and until when. */
export function locked(lease: Lease, { ahead, running }: Obstacles, viewer: Viewer): Refusal<'locked'> {
  const holders = ahead.filter((other) => other.state !== 'waiting');
  const obstacle = holders[0] ?? ahead[0];
  const facts = (others: Lease[]): { holders: LeaseEntry[] } => ({
    holders: others.slice(0, mostShown).map((other) => asEntry(other, viewer)),
  });

  if (obstacle) return refuse('locked', describe(lease, obstacle, viewer), facts(holders));
  if (lease.capacity !== null && running.length >= lease.capacity) {
    const detail = `The caller is at its limit of ${lease.capacity} executions at once.`;
    return refuse('locked', detail, { ...facts(running), capacity: lease.capacity });
  }
  return refuse(
    'locked',
    'The lease could not be granted in time. Nobody holds its resources now.',
    facts([]),
  );
}

function describe(lease: Lease, obstacle: Lease, viewer: Viewer): string {
  const { holder, holderName, purpose, expiresAt } = asEntry(obstacle, viewer);
  const contested = obstacle.resources.find((theirs) =>
    lease.resources.some(
      (mine) => resourceName(mine) === resourceName(theirs) && [mine.mode, theirs.mode].includes('exclusive'),
    ),
  );
  const what = contested ? resourceName(contested) : 'The request';
  const who = `${holderName ?? holder}${purpose === null ? '' : ` (${purpose})`}`;
  return expiresAt === null
    ? `${what} is awaited by ${who}, who asked first.`
    : `${what} is held by ${who} until ${expiresAt}.`;
}
