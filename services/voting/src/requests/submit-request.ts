import { type Answer, Refusal, voting } from '@countersign/contracts';
import { Answers, type Call, newId } from '@countersign/runtime';
import { Controller } from '@nestjs/common';
import { whyNotResubmit } from '../domain/authoring.ts';
import { amended } from '../domain/content.ts';
import { RequestStore } from '../store/request-store.ts';
import { checkSize } from './revisions.ts';
import { Submissions } from './submissions.ts';

@Controller()
export class SubmitRequest {
  constructor(
    private readonly store: RequestStore,
    private readonly submissions: Submissions,
  ) {}

  @Answers(voting.submitRequest)
  submit(call: Call<typeof voting.submitRequest>): Promise<Answer<typeof voting.submitRequest>> {
    const { draft = false, ...proposal } = call.input;
    return this.submissions.begin(call, { id: newId(), proposal, groups: {}, draft, resubmits: null });
  }

  @Answers(voting.resubmitRequest)
  async resubmit(call: Call<typeof voting.resubmitRequest>): Promise<Answer<typeof voting.resubmitRequest>> {
    const { id, draft = false, ...changes } = call.input;
    const found = await this.store.readOne(call, id);
    if (found instanceof Refusal) return found;
    const { content } = found.request;
    const proposal = amended(content, changes);
    return (
      whyNotResubmit(found.request, call.caller) ??
      checkSize(proposal) ??
      this.submissions.begin(call, { id: newId(), proposal, groups: content.groups, draft, resubmits: id })
    );
  }
}
