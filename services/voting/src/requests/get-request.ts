import { type Answer, durationMs, Refusal, requestEvents, voting } from '@countersign/contracts';
import { Answers, type Call, Watcher } from '@countersign/runtime';
import { Controller } from '@nestjs/common';
import { type Found, RequestStore } from '../store/request-store.ts';
import { viewOf } from '../view/request-view.ts';

const { approved, rejected, expired, cancelled } = requestEvents;

@Controller()
export class GetRequest {
  constructor(
    private readonly store: RequestStore,
    private readonly watcher: Watcher,
  ) {}

  @Answers(voting.getRequest)
  async handle(call: Call<typeof voting.getRequest>): Promise<Answer<typeof voting.getRequest>> {
    const { id, wait } = call.input;
    const decided = wait === undefined ? undefined : await this.onceDecided(call, durationMs(wait));
    const found = decided ?? (await this.store.readOne(call, id));
    return found instanceof Refusal ? found : viewOf(found.request, found.viewer);
  }

  private onceDecided(call: Call<typeof voting.getRequest>, waitMs: number): Promise<Found | undefined> {
    const { id } = call.input;
    const watch = { events: [approved, rejected, expired, cancelled], subject: id, waitMs };
    return this.watcher.until(call, watch, async () => {
      const found = await this.store.readOne(call, id);
      return found instanceof Refusal || found.request.state !== 'pending' ? found : undefined;
    });
  }
}
