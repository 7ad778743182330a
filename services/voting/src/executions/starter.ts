import { type Lease, lockManager, Refusal, type RefusalOf } from '@countersign/contracts';
import { byKey, type Context, Database, Directory, GroupCommit, Services } from '@countersign/runtime';
import { Injectable } from '@nestjs/common';
import type { Request } from '../domain/request.ts';
import { RequestStore } from '../store/request-store.ts';
import { type CommitRefusal, commitStarts, type Start, type Started } from './commit-starts.ts';
import { UnusedLeases } from './unused-leases.ts';

export type LeaseRefusal = RefusalOf<typeof lockManager.acquireExecutionLease>;

/** The two steps of a start: take the lease, then commit `applying` if the request still allows it. */
@Injectable()
export class Starter {
  private readonly commits: GroupCommit<Start, unknown>;

  constructor(
    private readonly services: Services,
    private readonly directory: Directory,
    private readonly store: RequestStore,
    private readonly unused: UnusedLeases,
    database: Database,
  ) {
    this.commits = new GroupCommit(database, (tx, entries) => commitStarts(tx, store, entries), byKey);
  }

  /** A call that is retried under its idempotency key gets the lease that its first try took. */
  async takeLease(
    call: Context,
    { id, digest, content, owner }: Request,
    times: { ttl?: string; wait?: string },
  ): Promise<Lease | LeaseRefusal> {
    const executor = (await this.directory.of(call)).byId(call.caller.id);
    const { idempotency } = call;
    const wanted = {
      ...times,
      request: { id, action: content.action, digest, owner: owner ?? undefined },
      resources: content.resources,
      capacity: owner === null ? (executor?.maxExecutions ?? null) : null,
      retryKey: idempotency && `${idempotency.fingerprint.toString('hex')} ${idempotency.key}`,
    };
    return this.services.call(lockManager.acquireExecutionLease, wanted, call);
  }

  /** Commits the start together with the call's answer, or gives the lease back. */
  async commit<Output>(
    call: Context,
    request: Request,
    lease: Lease,
    answerOf: (started: Started) => Output,
  ): Promise<Output | CommitRefusal> {
    let answer: Output | CommitRefusal | undefined;
    try {
      const scope = await this.store.scopeOf(call);
      answer = (await this.commits.submit(call, { scope, request, lease, answerOf })) as
        | Output
        | CommitRefusal;
      return answer;
    } finally {
      if (answer === undefined || answer instanceof Refusal) {
        await this.unused.giveBack(call, { id: lease.id, requestId: request.id });
      }
    }
  }
}
