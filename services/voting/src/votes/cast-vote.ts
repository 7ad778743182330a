import { type Answer, Refusal, voting } from '@countersign/contracts';
import { Answers, type Call, type Context } from '@countersign/runtime';
import { Controller } from '@nestjs/common';
import { castVote } from '../domain/vote.ts';
import { RequestStore } from '../store/request-store.ts';
import { Clerk, type Slip } from './clerk.ts';

type Voted = Promise<Answer<typeof voting.castVote>>;

@Controller()
export class CastVote {
  constructor(
    private readonly store: RequestStore,
    private readonly clerk: Clerk,
  ) {}

  @Answers(voting.castVote)
  vote(call: Call<typeof voting.castVote>): Voted {
    return this.cast(call, call.input);
  }

  @Answers(voting.approve)
  approve(call: Call<typeof voting.approve>): Voted {
    return this.cast(call, { ...call.input, decision: 'approve' });
  }

  @Answers(voting.reject)
  reject(call: Call<typeof voting.reject>): Voted {
    return this.cast(call, { ...call.input, decision: 'reject' });
  }

  @Answers(voting.relayVote)
  relay(call: Call<typeof voting.relayVote>): Voted {
    return this.cast(call, call.input);
  }

  private async cast(context: Context, slip: Slip): Voted {
    const vote = await this.clerk.prepare(context, slip);
    if (vote instanceof Refusal) return vote;
    return this.store.changeOne(context, slip.id, (request, { world }) => castVote(request, vote, world));
  }
}
