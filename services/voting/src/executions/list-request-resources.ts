import { type Answer, executions, lockManager, Refusal } from '@countersign/contracts';
import { Answers, type Call, Services } from '@countersign/runtime';
import { Controller } from '@nestjs/common';
import { RequestStore } from '../store/request-store.ts';

@Controller()
export class ListRequestResources {
  constructor(
    private readonly store: RequestStore,
    private readonly services: Services,
  ) {}

  @Answers(executions.listRequestResources)
  async handle(
    call: Call<typeof executions.listRequestResources>,
  ): Promise<Answer<typeof executions.listRequestResources>> {
    const found = await this.store.readOne(call, call.input.id);
    if (found instanceof Refusal) return found;
    return this.services.call(
      lockManager.inspectResources,
      { resources: found.request.content.resources },
      call,
    );
  }
}
