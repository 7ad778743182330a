import { may, Refusal, RequestAction, type StageView } from '@countersign/contracts';
import { whyNotCancel, whyNotEdit, whyNotHandleDraft, whyNotResubmit } from '../domain/authoring.ts';
import { claim } from '../domain/claims.ts';
import { openQuestions, whyNotSay } from '../domain/discussion.ts';
import { whyNotStart } from '../domain/execution.ts';
import { stageToEscalate, whyNotExpire, whyNotOverride } from '../domain/intervene.ts';
import type { Request } from '../domain/request.ts';
import { seatsOpenTo } from '../domain/seats.ts';
import { countOf, isPending } from '../domain/tally.ts';
import type { Viewer } from './viewer.ts';

/** Asks the same rules that the commands ask, so that what is offered is what would be taken. */
export function allowedActions(
  request: Request,
  stages: readonly StageView[],
  { caller, world }: Viewer,
): RequestAction[] {
  const approves = stages.some(({ canVote }) => canVote);
  const votes =
    approves ||
    (isPending(request) &&
      countOf(request).stages.some(
        (stage) => seatsOpenTo(request, stage, caller.id, 'reject', world).length > 0,
      ));
  const [question] = openQuestions(request);
  const handlesDraft = !whyNotHandleDraft(request, caller);

  const allowed: Record<RequestAction, boolean> = {
    approve: approves,
    reject: votes,
    abstain: votes,
    ask: !whyNotSay(request, { caller, kind: 'question' }, world),
    answer:
      question !== undefined && !whyNotSay(request, { caller, kind: 'answer', question: question.id }, world),
    comment: !whyNotSay(request, { caller, kind: 'comment' }, world),
    claim: votes && !(claim(request, { caller, ttlMs: 1 }, world) instanceof Refusal),
    release: stages.some(({ claim: held }) => held && (held.by === caller.id || may(caller, 'admin'))),
    escalate: !(stageToEscalate(request, { caller }, world) instanceof Refusal),
    override:
      !whyNotOverride(request, caller) && !request.history.circumstances.overriddenBy.includes(caller.id),
    expire: !whyNotExpire(request, caller),
    edit: !whyNotEdit(request, caller),
    submit: handlesDraft,
    delete: handlesDraft,
    cancel: !whyNotCancel(request, caller),
    resubmit: !whyNotResubmit(request, caller),
    execute: !whyNotStart(request, caller, request.digest),
  };
  return RequestAction.options.filter((action) => allowed[action]);
}
