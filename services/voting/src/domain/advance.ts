import { escalateUnreachable, openAndClose, remind, timeOut } from './clocks.ts';
import { discountDeparted, lapseOverrides, notePoolChanges } from './departures.ts';
import { evolve } from './evolve.ts';
import { reassign } from './reassign.ts';
import type { Event, Request } from './request.ts';
import { discountRevoked } from './revocations.ts';
import { ended, verdict } from './rulings.ts';
import { isPending, type Planned } from './tally.ts';
import type { World } from './world.ts';

/** An event with its place in the stream. */
export interface Recorded {
  readonly event: Event;
  readonly sequence: number;
  readonly revision: number;
  readonly at: number;
}

/** A request, and the events that have just brought it here. */
export interface Progress {
  readonly request: Request;
  readonly recorded: readonly Recorded[];
}

/**
 * What happens to a pending request without anyone's asking, in order of precedence. Departures and
 * revocations come before the verdict, so that it never rests on someone who has left or on a key that has gone.
 */
const consequences: readonly ((request: Planned, world: World) => Event[])[] = [
  notePoolChanges,
  lapseOverrides,
  discountRevoked,
  discountDeparted,
  (request, { now }) => verdict(request, now),
  reassign,
  openAndClose,
  timeOut,
  escalateUnreachable,
  remind,
];

/** Far more rounds than the largest plan has tiers. Only a fault of ours could reach it. */
const mostRounds = 100_000;

/** Brings a request up to date with the time and the directory. It runs before every command and read. */
export function advance(request: Request, world: World): Progress {
  return settle(request, [], world);
}

/** Records a command's events, then all that follows from them. Without a request, they must begin one. */
export function settle(before: Request | undefined, events: readonly Event[], world: World): Progress {
  const recorded: Recorded[] = [];
  let request = before;
  let next = events;
  for (let round = 0; round < mostRounds; round += 1) {
    for (const event of next) {
      request = evolve(request, event, world.now);
      recorded.push({ event, sequence: request.sequence, revision: request.revision, at: world.now });
    }
    if (!request) throw new Error('A request needs a first event');
    next = whatFollows(request, world);
    if (next.length === 0) return { request, recorded };
  }
  throw new Error(`Request ${request?.id} does not come to rest`);
}

function whatFollows(request: Request, world: World): Event[] {
  if (isPending(request)) {
    for (const consequence of consequences) {
      const events = consequence(request, world);
      if (events.length > 0) return events;
    }
  }
  const unused = request.state === 'approved' && request.window && request.window.endsAt <= world.now;
  return unused ? [ended(request, 'expired', { cause: 'unused' })] : [];
}
