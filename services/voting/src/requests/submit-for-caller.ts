import { type Answer, applications, Refusal, refuse } from '@countersign/contracts';
import { Answers, type Call, internalContext, isUniqueViolation } from '@countersign/runtime';
import { Controller } from '@nestjs/common';
import { RequestStore } from '../store/request-store.ts';
import { viewOf } from '../view/request-view.ts';
import { checkSize } from './revisions.ts';
import { Submissions } from './submissions.ts';

type Submit = typeof applications.submitForCaller;

@Controller()
export class SubmitForCaller {
  constructor(
    private readonly store: RequestStore,
    private readonly submissions: Submissions,
  ) {}

  /** A repeat is looked for first, since the policies may by now refuse what they once took. */
  @Answers(applications.submitForCaller)
  async handle(call: Call<Submit>): Promise<Answer<Submit>> {
    const { id, proposal, groups = {} } = call.input;
    if (call.caller.owns === undefined)
      return refuse('forbidden', 'Only an application submits for its caller.');
    const known = (await this.earlier(call)) ?? checkSize(proposal);
    if (known) return known;

    try {
      return await this.submissions.begin(call, { id, proposal, groups, draft: false, resubmits: null });
    } catch (fault) {
      if (!isUniqueViolation(fault)) throw fault;
      return (await this.earlier(call)) ?? taken(id);
    }
  }

  private async earlier({
    tenantId,
    trace,
    caller,
    input,
  }: Call<Submit>): Promise<Answer<Submit> | undefined> {
    const found = await this.store.readOne(internalContext(tenantId, trace), input.id);
    if (found instanceof Refusal) return undefined;
    const { request, viewer } = found;
    const isRepeat = request.owner === caller.owns && request.content.requester === caller.id;
    return isRepeat ? viewOf(request, { ...viewer, caller }) : taken(input.id);
  }
}

function taken(id: string): Refusal<'invalid-state'> {
  return refuse('invalid-state', `The id ${id} belongs to another request.`);
}
