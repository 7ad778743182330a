import { type Answer, Refusal, voting } from '@countersign/contracts';
import { Answers, type Call } from '@countersign/runtime';
import { Controller } from '@nestjs/common';
import { checkIfMatch, deleteDraft, propose, whyNotHandleDraft } from '../domain/authoring.ts';
import { amended } from '../domain/content.ts';
import { RequestStore } from '../store/request-store.ts';
import { Revisions } from './revisions.ts';

@Controller()
export class Drafts {
  constructor(
    private readonly store: RequestStore,
    private readonly revisions: Revisions,
  ) {}

  @Answers(voting.submitDraft)
  async submit(call: Call<typeof voting.submitDraft>): Promise<Answer<typeof voting.submitDraft>> {
    const { id, ifMatch } = call.input;
    const found = await this.store.readOne(call, id);
    if (found instanceof Refusal) return found;
    const { request: read } = found;
    const refusal = whyNotHandleDraft(read, call.caller) ?? checkIfMatch(read, ifMatch);
    if (refusal) return refusal;

    const proposal = amended(read.content, {});
    const revision = await this.revisions.write(call, {
      id,
      revision: read.revision,
      proposal,
      groups: read.content.groups,
      draft: false,
    });
    if (revision instanceof Refusal) return revision;

    return this.store.change(call, proposal.parent ? [id, proposal.parent] : [id], (desk) => {
      const draft = desk.find(id);
      if (draft instanceof Refusal) return draft;
      const parent = proposal.parent ? desk.find(proposal.parent) : undefined;
      if (parent instanceof Refusal) return parent;
      const events =
        whyNotHandleDraft(draft, call.caller) ??
        checkIfMatch(draft, read.digest) ??
        propose(revision, { parent, resubmits: draft.resubmits, owner: draft.owner, from: 'draft' });
      return events instanceof Refusal ? events : desk.view(desk.apply(draft, events));
    });
  }

  @Answers(voting.deleteDraft)
  async delete(call: Call<typeof voting.deleteDraft>): Promise<Answer<typeof voting.deleteDraft>> {
    const deleted = await this.store.changeOne(call, call.input.id, (draft) =>
      deleteDraft(draft, call.caller),
    );
    return deleted instanceof Refusal ? deleted : {};
  }
}
