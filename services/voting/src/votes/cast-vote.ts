import { type Answer, Refusal, type VoteInput, voting } from '@countersign/contracts';
import { Answers, type Call, type Context } from '@countersign/runtime';
import { Controller } from '@nestjs/common';
import { castVote } from '../domain/vote.ts';
import { RequestStore } from '../store/request-store.ts';
import { prepareVote } from './prepare-vote.ts';

type Voted = Promise<Answer<typeof voting.castVote>>;

@Controller()
export class CastVote {
  constructor(private readonly store: RequestStore) {}

  @Answers(voting.castVote)
  vote(call: Call<typeof voting.castVote>): Voted {
    return this.cast(call, call.input.id, call.input);
  }

  @Answers(voting.approve)
  approve(call: Call<typeof voting.approve>): Voted {
    return this.cast(call, call.input.id, { ...call.input, decision: 'approve' });
  }

  @Answers(voting.reject)
  reject(call: Call<typeof voting.reject>): Voted {
    return this.cast(call, call.input.id, { ...call.input, decision: 'reject' });
  }

  private async cast(context: Context, id: string, input: VoteInput): Voted {
    const vote = prepareVote(await this.store.scopeOf(context), id, input);
    if (vote instanceof Refusal) return vote;
    return this.store.changeOne(context, id, (request, { world }) => castVote(request, vote, world));
  }
}
