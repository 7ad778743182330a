import { type Answer, Refusal, type RequestView, type VoteInput, voting } from '@countersign/contracts';
import { Answers, type Call, type Context } from '@countersign/runtime';
import { Controller } from '@nestjs/common';
import { castVote, type Vote, type VoteRefusal } from '../domain/vote.ts';
import { RequestStore } from '../store/request-store.ts';
import { Clerk } from './clerk.ts';

type Voted = Promise<Answer<typeof voting.castVotes>>;

@Controller()
export class CastVotes {
  constructor(
    private readonly store: RequestStore,
    private readonly clerk: Clerk,
  ) {}

  @Answers(voting.castVotes)
  batch(call: Call<typeof voting.castVotes>): Voted {
    return this.castAll(call, call.input.votes);
  }

  @Answers(voting.approveAll)
  approveAll(call: Call<typeof voting.approveAll>): Voted {
    const { requestIds, ...shared } = call.input;
    return this.castAll(
      call,
      requestIds.map((request) => ({ ...shared, request, decision: 'approve' })),
    );
  }

  private async castAll(context: Context, inputs: readonly (VoteInput & { request: string })[]): Voted {
    const votes: { id: string; vote: Vote }[] = [];
    for (const [index, { request: id, ...input }] of inputs.entries()) {
      const vote = await this.clerk.prepare(context, { ...input, id });
      if (vote instanceof Refusal) return blame(vote, index, id);
      votes.push({ id, vote });
    }

    return this.store.change(
      context,
      votes.map(({ id }) => id),
      (desk) => {
        const items: RequestView[] = [];
        for (const [index, { id, vote }] of votes.entries()) {
          const request = desk.find(id);
          if (request instanceof Refusal) return blame(request, index, id);
          const events = castVote(request, vote, desk.world);
          if (events instanceof Refusal) return blame(events, index, id);
          items.push(desk.view(desk.apply(request, events)));
        }
        return { items };
      },
    );
  }
}

/** The refusal of one vote, as that of its whole batch. */
function blame({ code, detail, facts }: VoteRefusal, index: number, request: string): VoteRefusal {
  const errors = facts.errors?.map((error) => ({ ...error, field: `votes[${index}].${error.field}` }));
  return new Refusal(code, `No vote was cast, because of request ${request}. ${detail}`, {
    ...facts,
    errors,
    index,
    request,
  });
}
