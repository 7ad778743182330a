import { type Answer, Refusal, voting } from '@countersign/contracts';
import { Answers, type Call } from '@countersign/runtime';
import { Controller } from '@nestjs/common';
import { wrongState } from '../domain/access.ts';
import { RequestStore } from '../store/request-store.ts';
import { executionView } from '../view/request-view.ts';

@Controller()
export class GetEvidence {
  constructor(private readonly store: RequestStore) {}

  @Answers(voting.getEvidence)
  async handle(call: Call<typeof voting.getEvidence>): Promise<Answer<typeof voting.getEvidence>> {
    const found = await this.store.readOne(call, call.input.id);
    if (found instanceof Refusal) return found;
    const { request, viewer } = found;
    const { state, content, plan, decided, sequence, history } = request;
    if (!plan || !decided) return wrongState(request, 'a receipt exists from the decision on');

    const cast = new Map(request.votes.map((vote) => [vote.vote, vote]));
    const votes = history.ballots.flatMap((ballot) => {
      const vote = cast.get(ballot.id);
      if (!vote) return [];
      const { statement, signature } = vote;
      return [{ ...ballot, statement, publicKey: signature.publicKey, signature: signature.value }];
    });
    const executions = request.executions.map((execution) => executionView(execution, viewer));
    return {
      state,
      content,
      plan,
      eventCount: sequence,
      votes,
      circumstances: history.circumstances,
      executions,
    };
  }
}
