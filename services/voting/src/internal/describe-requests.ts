import { type Answer, voting } from '@countersign/contracts';
import { Answers, type Call, internalContext } from '@countersign/runtime';
import { Controller } from '@nestjs/common';
import { running } from '../domain/clocks.ts';
import { timestamp } from '../domain/request.ts';
import { isPending } from '../domain/tally.ts';
import { RequestStore } from '../store/request-store.ts';

@Controller()
export class DescribeRequests {
  constructor(private readonly store: RequestStore) {}

  @Answers(voting.describeRequests)
  async handle(call: Call<typeof voting.describeRequests>): Promise<Answer<typeof voting.describeRequests>> {
    const { requests } = await this.store.read(internalContext(call.tenantId, call.trace), call.input.ids);
    const items = requests.map((request) => {
      const { id, state, revision, digest, content, plan } = request;
      const { action, title, requester } = content;
      const openStages = (isPending(request) ? running(request) : []).map(({ stage: { tally }, clock }) => ({
        id: tally.id,
        tier: tally.tier,
        deadline: timestamp(clock.deadline),
        waitingOn: tally.waitingOn,
      }));
      const { sponsor = null, risk = null, priority = null } = plan ?? {};
      return { id, state, revision, digest, action, title, requester, sponsor, risk, priority, openStages };
    });
    return { items };
  }
}
