import { type Answer, voting } from '@countersign/contracts';
import { Answers, type Call } from '@countersign/runtime';
import { Controller } from '@nestjs/common';
import { RequestStore } from '../store/request-store.ts';

@Controller()
export class KeepVisible {
  constructor(private readonly store: RequestStore) {}

  @Answers(voting.keepVisible)
  async handle(call: Call<typeof voting.keepVisible>): Promise<Answer<typeof voting.keepVisible>> {
    const { requests } = await this.store.read(call, call.input.ids);
    return { ids: requests.map(({ id }) => id) };
  }
}
