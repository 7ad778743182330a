import { setTimeout } from 'node:timers/promises';
import { type CloudEvent, leaseEvents, lockManager, Refusal } from '@countersign/contracts';
import { type Batch, byKey, Consumes, type Context, Database, Services } from '@countersign/runtime';
import { Controller } from '@nestjs/common';
import { lapseExecution, runningExecution } from '../domain/execution.ts';
import type { Desk } from '../store/desk.ts';
import { RequestStore } from '../store/request-store.ts';
import { finish } from './finish.ts';
import { type LeaseOnRequest, markEnded, markLeased } from './states.ts';

const { granted, released, lapsed, revoked, withdrawn } = leaseEvents;
const finishWithinMs = 250;

/** Follows the leases of executions. Each handler changes nothing when its event comes again. */
@Controller()
export class OnLeaseChanged {
  constructor(
    private readonly database: Database,
    private readonly store: RequestStore,
    private readonly services: Services,
  ) {}

  /** Notes the lease, so that it is given back if the replica that asked for it never starts on it. */
  @Consumes({ name: 'granted-leases', events: [granted] })
  async granted(batch: Batch<typeof granted>): Promise<void> {
    const leases = onRequests(batch.events);
    if (leases.length > 0) await this.database.transaction(batch, (tx) => markLeased(tx, leases), byKey);
  }

  /** Finishes an execution whose report closed its lease, if the call that brought the report did not. */
  @Consumes({ name: 'closed-leases', events: [released] })
  async closed(batch: Batch<typeof released>): Promise<void> {
    const leases = onRequests(batch.events);
    if (leases.length === 0) return;
    await this.database.transaction(batch, (tx) => markEnded(tx, leases), byKey);

    let unfinished = await this.stillRunning(batch, leases);
    if (unfinished.length === 0) return;
    // Under load, most of these calls are only on their way, and doing their work twice would add to it.
    await setTimeout(finishWithinMs);
    unfinished = await this.stillRunning(batch, unfinished);
    for (const lease of unfinished) {
      const kept = await this.services.call(lockManager.readExecutionReport, { id: lease.id }, batch);
      // The journal keeps a result for a week. The event keeps the outcome for ever.
      const outcome = lease.data.outcome;
      const report = kept instanceof Refusal ? outcome && { outcome } : kept;
      if (report) await finish(this.store, batch, { ...lease, holder: lease.data.holder }, report);
    }
  }

  /** With no report, nobody knows what was done. */
  @Consumes({ name: 'lost-leases', events: [lapsed, revoked, withdrawn] })
  async lost(batch: Batch<typeof lapsed | typeof revoked | typeof withdrawn>): Promise<void> {
    const leases = onRequests<unknown>(batch.events);
    if (leases.length === 0) return;
    const lapse = (desk: Desk): void => {
      for (const { id, requestId } of leases) {
        const request = desk.find(requestId);
        if (!(request instanceof Refusal)) desk.apply(request, lapseExecution(request, id, desk.world.now));
      }
    };
    // If the directory has to be fetched, that is best done before any lock is held.
    const { context } = await this.store.scopeOf(batch);
    await this.database.transaction(batch, async (tx) => {
      await markEnded(tx, leases);
      await this.store.changeWithin(tx, [
        { context, ids: leases.map(({ requestId }) => requestId), work: lapse },
      ]);
    });
  }

  private async stillRunning<Lease extends LeaseOnRequest>(
    context: Context,
    leases: Lease[],
  ): Promise<Lease[]> {
    const { requests } = await this.store.read(
      context,
      leases.map(({ requestId }) => requestId),
    );
    const running = new Set(requests.map((request) => runningExecution(request)?.id));
    return leases.filter(({ id }) => running.has(id));
  }
}

function onRequests<Data>(events: readonly CloudEvent<string, Data>[]): (LeaseOnRequest & { data: Data })[] {
  return events.flatMap(({ subject, requestid, data }) =>
    requestid ? [{ id: subject, requestId: requestid, data }] : [],
  );
}
