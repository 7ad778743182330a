import { type Answer, executions, lockManager, Refusal } from '@countersign/contracts';
import { Answers, type Call, Database, Services } from '@countersign/runtime';
import { Controller } from '@nestjs/common';
import { RequestStore } from '../store/request-store.ts';
import { amendRunning } from './states.ts';

@Controller()
export class HeartbeatExecution {
  constructor(
    private readonly services: Services,
    private readonly database: Database,
    private readonly store: RequestStore,
  ) {}

  @Answers(executions.heartbeatExecution)
  async handle(
    call: Call<typeof executions.heartbeatExecution>,
  ): Promise<Answer<typeof executions.heartbeatExecution>> {
    const { id, progress } = call.input;
    const lease = await this.services.call(lockManager.extendExecutionLease, { id }, call);
    if (lease instanceof Refusal) return lease;

    const answer = { id, expiresAt: lease.expiresAt };
    if (!progress) return answer;
    const scope = await this.store.scopeOf(call);
    const message = progress.message && (scope.seal(progress.message) ?? undefined);
    return this.database.transaction(call, async (tx) => {
      await amendRunning(tx, id, { progress: { ...progress, message, at: tx.now.toISOString() } });
      return tx.answer(answer);
    });
  }
}
