import { type Lease, Refusal, refuse, type RequestView, type StartedExecution } from '@countersign/contracts';
import type { Entry, Transaction } from '@countersign/runtime';
import { startExecution, type StartRefusal } from '../domain/execution.ts';
import type { Request } from '../domain/request.ts';
import type { Desk } from '../store/desk.ts';
import type { RequestStore } from '../store/request-store.ts';
import type { Scope } from '../store/scope.ts';
import { openStash } from './sealed-stash.ts';
import { standingOf } from './standing.ts';
import { amendRunning, findState, type LeaseOnRequest, lockUnused, markStarted } from './states.ts';

export interface Started {
  execution: StartedExecution;
  request: RequestView;
}

export type CommitRefusal = StartRefusal | Refusal<'not-found' | 'lease-lost' | 'unavailable'>;

/** A caller who has got the lease on a request, and would start on it. */
export interface Start {
  scope: Scope;
  request: Request;
  lease: Lease;
  answerOf(started: Started): unknown;
}

/** Records `applying` for each start that its request and its lease still allow, with its call's answer. */
export async function commitStarts(
  tx: Transaction,
  store: RequestStore,
  entries: Entry<Start>[],
): Promise<unknown[]> {
  const starts = entries.map(({ command }) => command);
  const unused = await lockUnused(tx, starts.map(leaseOf));
  const outcomes = await store.changeWithin(
    tx,
    starts.map((start) => ({
      context: start.scope.context,
      ids: [start.request.id],
      work: (desk: Desk) => apply(desk, start, unused, tx.now),
    })),
  );
  tx.withCommit(markStarted(tx, starts.filter((_, at) => !(outcomes[at] instanceof Refusal)).map(leaseOf)));

  return Promise.all(
    entries.map(async (entry, at) => {
      const request = outcomes[at];
      if (!request || request instanceof Refusal) return request;
      const execution = await executionOf(tx, entry.command, request);
      return entry.answer(entry.command.answerOf({ execution, request }));
    }),
  );
}

function leaseOf({ lease, request }: Start): LeaseOnRequest {
  return { id: lease.id, requestId: request.id };
}

function apply(
  desk: Desk,
  { scope, request: { id: requestId, digest }, lease: { id, fencingToken, expiresAt } }: Start,
  unused: Set<string>,
  now: Date,
): RequestView | CommitRefusal {
  // An approval is spent once, so it is not spent on a caller who has gone or a lease that has.
  if (scope.context.signal?.aborted)
    return refuse('unavailable', 'The call was cut short, and started nothing.');
  // Twins of one call share a lease, and may share this commit.
  if (new Date(expiresAt) <= now || !unused.delete(id))
    return refuse('lease-lost', 'The lease ended before the execution could start. Nothing was started.');
  const executor = standingOf(scope);
  if (executor instanceof Refusal) return executor;

  const request = desk.find(requestId);
  if (request instanceof Refusal) return request;
  const events = startExecution(request, { executionId: id, leaseId: id, executor, digest, fencingToken });
  return events instanceof Refusal ? events : desk.view(desk.apply(request, events));
}

/** A retry inherits the stash of the execution that lapsed. */
async function executionOf(
  tx: Transaction,
  { scope, lease: { id, fencingToken, expiresAt } }: Start,
  { id: requestId, earlierExecutions }: RequestView,
): Promise<StartedExecution> {
  const lapsed = earlierExecutions.at(-1);
  const inherited = (lapsed && (await findState(tx, lapsed.id))?.stash) ?? null;
  if (inherited) await amendRunning(tx, id, { stash: inherited });
  const stashed = { stash: openStash(scope, inherited), stashedBy: inherited?.author ?? null };
  return { id, requestId, attempt: earlierExecutions.length + 1, fencingToken, expiresAt, ...stashed };
}
