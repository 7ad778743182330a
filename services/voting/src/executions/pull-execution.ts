import {
  type Answer,
  durationMs,
  executions,
  leaseEvents,
  LockedFacts,
  Refusal,
  refuse,
  requestEvents,
} from '@countersign/contracts';
import { Answers, type Call, Database, Watcher } from '@countersign/runtime';
import { Controller } from '@nestjs/common';
import { whyNotStart } from '../domain/execution.ts';
import { RequestStore } from '../store/request-store.ts';
import type { Started } from './commit-starts.ts';
import { findWork } from './find-work.ts';
import { standingOf } from './standing.ts';
import { Starter } from './starter.ts';

type PullCall = Call<typeof executions.pullExecution>;

/** A request became ready, or a resource or a place within the caller's capacity came free. */
const chancesOfWork = [
  requestEvents.approved,
  requestEvents.released,
  leaseEvents.released,
  leaseEvents.withdrawn,
  leaseEvents.lapsed,
  leaseEvents.revoked,
];

/** Each try rules out a request, or every request on a busy resource. */
const mostTries = 1000;

@Controller()
export class PullExecution {
  constructor(
    private readonly database: Database,
    private readonly store: RequestStore,
    private readonly starter: Starter,
    private readonly watcher: Watcher,
  ) {}

  @Answers(executions.pullExecution)
  async handle(call: PullCall): Promise<Answer<typeof executions.pullExecution>> {
    const watch = { events: chancesOfWork, waitMs: durationMs(call.input.wait ?? '0s') };
    const found = await this.watcher.until(call, watch, () => this.startOldest(call));
    if (found) return found;
    // "No work" would be kept under the call's idempotency key, and its retry would never get any.
    if (call.signal.aborted) return refuse('unavailable', 'The call was cut short, and started nothing.');
    return { execution: null, request: null };
  }

  /** Workers need no claim of their own: the lease on a request goes to one of them, and the rest move on. */
  private async startOldest(
    call: PullCall,
  ): Promise<Started | Refusal<'unavailable' | 'forbidden'> | undefined> {
    const caller = standingOf(await this.store.scopeOf(call));
    if (caller instanceof Refusal) return caller;

    const [tried, busy]: [string[], string[]] = [[], []];
    const search = { caller, actions: call.input.actions, tried, busy };
    while (tried.length < mostTries && !call.signal.aborted) {
      const id = await this.database.read(call, (tx) => findWork(tx, search));
      if (id === undefined) break;

      const outcome = await this.start({ ...call, caller }, id);
      if (!(outcome instanceof Refusal)) return outcome;
      if (outcome.code === 'unavailable') return refuse('unavailable', outcome.detail, outcome.facts);
      if (outcome.code === 'locked') {
        const { contested, capacity } = LockedFacts.parse(outcome.facts);
        if (capacity !== undefined) break;
        busy.push(...contested);
      }
      tried.push(id);
    }
    return undefined;
  }

  private async start(call: PullCall, id: string): Promise<Started | Refusal> {
    const found = await this.store.readOne(call, id);
    if (found instanceof Refusal) return found;
    const { request } = found;
    const lease =
      whyNotStart(request, call.caller, request.digest) ??
      (await this.starter.takeLease(call, request, { ttl: call.input.ttl }));
    return lease instanceof Refusal ? lease : this.starter.commit(call, request, lease, (started) => started);
  }
}
