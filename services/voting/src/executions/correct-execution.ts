import { type Answer, executions, Refusal } from '@countersign/contracts';
import { Answers, type Call } from '@countersign/runtime';
import { Controller } from '@nestjs/common';
import { correctExecution } from '../domain/execution.ts';
import { RequestStore } from '../store/request-store.ts';
import { ExecutionFinder } from './execution-finder.ts';

@Controller()
export class CorrectExecution {
  constructor(
    private readonly finder: ExecutionFinder,
    private readonly store: RequestStore,
  ) {}

  @Answers(executions.correctExecution)
  async handle(
    call: Call<typeof executions.correctExecution>,
  ): Promise<Answer<typeof executions.correctExecution>> {
    const { id, outcome, reason } = call.input;
    const found = await this.finder.find(call, id);
    if (found instanceof Refusal) return found;
    return this.store.changeOne(call, found.request.id, (request, desk) =>
      correctExecution(request, { executionId: id, outcome, by: call.caller.id, reason: desk.seal(reason) }),
    );
  }
}
