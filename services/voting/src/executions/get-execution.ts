import { type Answer, executions, Refusal } from '@countersign/contracts';
import { Answers, type Call } from '@countersign/runtime';
import { Controller } from '@nestjs/common';
import { executionView } from '../view/request-view.ts';
import { ExecutionFinder } from './execution-finder.ts';

@Controller()
export class GetExecution {
  constructor(private readonly finder: ExecutionFinder) {}

  @Answers(executions.getExecution)
  async handle(call: Call<typeof executions.getExecution>): Promise<Answer<typeof executions.getExecution>> {
    const found = await this.finder.find(call, call.input.id);
    if (found instanceof Refusal) return found;
    const { execution, state, viewer } = found;
    const sealed = state.progress?.message;
    const message = sealed && (viewer.open(execution.executor, sealed) ?? undefined);
    const progress = state.progress && { ...state.progress, message };
    return { ...executionView(execution, viewer), requestId: state.requestId, progress };
  }
}
