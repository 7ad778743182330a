import { type Answer, voting } from '@countersign/contracts';
import { Answers, type Call } from '@countersign/runtime';
import { Controller } from '@nestjs/common';
import { cancel } from '../domain/authoring.ts';
import { RequestStore } from '../store/request-store.ts';

@Controller()
export class CancelRequest {
  constructor(private readonly store: RequestStore) {}

  @Answers(voting.cancelRequest)
  handle(call: Call<typeof voting.cancelRequest>): Promise<Answer<typeof voting.cancelRequest>> {
    const { id, reason } = call.input;
    return this.store.changeOne(call, id, (request, desk) => cancel(request, call.caller, desk.seal(reason)));
  }
}
