import { lockManager } from '@countersign/contracts';
import { type Context, Database, internalContext, isOutage, Services, Sweeps } from '@countersign/runtime';
import { Injectable } from '@nestjs/common';
import { type LeaseOnRequest, markAbandoned, markEnded, overdueLeases } from './states.ts';

/** Gives back the leases of starts that failed, and of those whose replica died before it could commit. */
@Injectable()
export class UnusedLeases {
  constructor(
    private readonly database: Database,
    private readonly services: Services,
    sweeps: Sweeps,
  ) {
    sweeps.start({ table: 'execution_states', everyMs: 2000 }, async (context) => {
      const overdue = await database.read(context, overdueLeases);
      await Promise.all(overdue.map((lease) => this.giveBack(context, lease)));
    });
  }

  /** Does nothing to a lease that has started an execution. What an outage interrupts, the sweep finishes. */
  async giveBack({ tenantId, trace }: Context, lease: LeaseOnRequest): Promise<void> {
    const context = internalContext(tenantId, trace);
    try {
      if (!(await this.database.transaction(context, (tx) => markAbandoned(tx, lease)))) return;
      await this.services.call(lockManager.withdrawExecutionLease, { id: lease.id }, context);
      await this.database.transaction(context, (tx) => markEnded(tx, [lease]));
    } catch (fault) {
      if (!isOutage(fault)) throw fault;
    }
  }
}
