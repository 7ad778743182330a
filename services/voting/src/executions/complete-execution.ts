import { type Answer, executions, lockManager, Refusal } from '@countersign/contracts';
import { Answers, type Call, Services } from '@countersign/runtime';
import { Controller } from '@nestjs/common';
import { RequestStore } from '../store/request-store.ts';
import { finish } from './finish.ts';

@Controller()
export class CompleteExecution {
  constructor(
    private readonly services: Services,
    private readonly store: RequestStore,
  ) {}

  /** The lease is closed first, so a holder that has lapsed cannot report. */
  @Answers(executions.completeExecution)
  async handle(
    call: Call<typeof executions.completeExecution>,
  ): Promise<Answer<typeof executions.completeExecution>> {
    const { id, ...report } = call.input;
    const closed = await this.services.call(lockManager.closeExecutionLease, { id, report }, call);
    if (closed instanceof Refusal) return closed;
    return finish(this.store, call, { id, requestId: closed.requestId, holder: call.caller.id }, report);
  }
}
