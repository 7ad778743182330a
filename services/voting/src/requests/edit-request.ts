import { type Answer, invalid, Refusal, voting } from '@countersign/contracts';
import { Answers, type Call } from '@countersign/runtime';
import { Controller } from '@nestjs/common';
import { checkIfMatch, revise, whyNotEdit } from '../domain/authoring.ts';
import { amended } from '../domain/content.ts';
import { RequestStore } from '../store/request-store.ts';
import { checkSize, Revisions } from './revisions.ts';

const mostAttempts = 5;

@Controller()
export class EditRequest {
  constructor(
    private readonly store: RequestStore,
    private readonly revisions: Revisions,
  ) {}

  /** Without `If-Match`, an edit that loses a race is made again on top of the one that won. */
  @Answers(voting.editRequest)
  async handle(call: Call<typeof voting.editRequest>): Promise<Answer<typeof voting.editRequest>> {
    for (let attempt = 1; ; attempt += 1) {
      const answer = await this.edit(call);
      const lostRace =
        answer instanceof Refusal && answer.code === 'conflict' && call.input.ifMatch === undefined;
      if (!lostRace || attempt === mostAttempts) return answer;
    }
  }

  private async edit(call: Call<typeof voting.editRequest>): Promise<Answer<typeof voting.editRequest>> {
    const { id, ifMatch, ...changes } = call.input;
    if (Object.keys(changes).length === 0) return invalid('', 'must have at least one field to replace');
    const found = await this.store.readOne(call, id);
    if (found instanceof Refusal) return found;

    const { request: read } = found;
    const proposal = amended(read.content, changes);
    const refusal = whyNotEdit(read, call.caller) ?? checkIfMatch(read, ifMatch) ?? checkSize(proposal);
    if (refusal) return refusal;
    // A parent is always older than its child, and so no family can hold a cycle.
    if ((proposal.parent ?? null) !== read.content.parent)
      return invalid('parent', 'cannot be changed: make a new request');

    const writing = { id, proposal, groups: read.content.groups, draft: read.state === 'draft' };
    const revision = await this.revisions.write(call, { ...writing, revision: read.revision + 1 });
    if (revision instanceof Refusal) return revision;
    return this.store.changeOne(
      call,
      id,
      (request) => whyNotEdit(request, call.caller) ?? checkIfMatch(request, read.digest) ?? revise(revision),
    );
  }
}
