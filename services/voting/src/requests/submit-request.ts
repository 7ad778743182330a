import { type Answer, type Proposal, Refusal, voting } from '@countersign/contracts';
import { Answers, type Call, type Context, newId } from '@countersign/runtime';
import { Controller } from '@nestjs/common';
import { propose, whyNotResubmit } from '../domain/authoring.ts';
import { amended } from '../domain/content.ts';
import { RequestStore } from '../store/request-store.ts';
import { checkSize, Revisions } from './revisions.ts';

@Controller()
export class SubmitRequest {
  constructor(
    private readonly store: RequestStore,
    private readonly revisions: Revisions,
  ) {}

  @Answers(voting.submitRequest)
  submit(call: Call<typeof voting.submitRequest>): Promise<Answer<typeof voting.submitRequest>> {
    const { draft = false, ...proposal } = call.input;
    return this.create(call, proposal, draft, null);
  }

  @Answers(voting.resubmitRequest)
  async resubmit(call: Call<typeof voting.resubmitRequest>): Promise<Answer<typeof voting.resubmitRequest>> {
    const { id, draft = false, ...changes } = call.input;
    const found = await this.store.readOne(call, id);
    if (found instanceof Refusal) return found;
    const proposal = amended(found.request.content, changes);
    return (
      whyNotResubmit(found.request, call.caller) ??
      checkSize(proposal) ??
      this.create(call, proposal, draft, id)
    );
  }

  private async create(
    context: Context,
    proposal: Proposal,
    draft: boolean,
    resubmits: string | null,
  ): Promise<Answer<typeof voting.submitRequest>> {
    const revision = await this.revisions.write(context, { id: newId(), revision: 1, proposal, draft });
    if (revision instanceof Refusal) return revision;

    // The parent is locked, so that it cannot end without seeing this child.
    return this.store.change(context, proposal.parent ? [proposal.parent] : [], (desk) => {
      const parent = proposal.parent ? desk.find(proposal.parent) : undefined;
      if (parent instanceof Refusal) return parent;
      const events = propose(revision, { parent, resubmits, from: null });
      return events instanceof Refusal ? events : desk.view(desk.apply(undefined, events));
    });
  }
}
