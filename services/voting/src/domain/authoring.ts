import { type Caller, type Content, may, type Plan, refuse, Refusal } from '@countersign/contracts';
import { digestOf } from '@countersign/proofs';
import { wrongState } from './access.ts';
import { awaited } from './family.ts';
import { whyNotHandle } from './ownership.ts';
import type { Event, Request } from './request.ts';
import { ended } from './rulings.ts';

/** One version of a request's content, with its plan unless it is a draft. */
export interface Revision {
  readonly content: Content;
  readonly digest: string;
  readonly planned: { readonly plan: Plan; readonly planDigest: string } | null;
}

/** Loading a request reads every revision that it has had. */
export const mostRevisions = 100;

type Barrier = Refusal<'forbidden' | 'invalid-state'>;

export function revisionOf(content: Content, plan: Plan | null): Revision {
  return { content, digest: digestOf(content), planned: plan && { plan, planDigest: digestOf(plan) } };
}

export interface Origin {
  readonly parent: Request | undefined;
  readonly resubmits: string | null;
  readonly owner: string | null;
  /** Null for a request that did not exist before. */
  readonly from: 'draft' | null;
}

/** Saves a first draft, or submits: a new request, or one that was a draft. */
export function propose(
  { content, digest, planned }: Revision,
  { parent, resubmits, owner, from }: Origin,
): Event[] | Refusal<'invalid-state'> {
  const waitsFor = parent ? awaited(parent) : null;
  if (waitsFor instanceof Refusal) return waitsFor;
  const common = { from, action: content.action, digest, requester: content.requester, resubmits };
  if (!planned) return [{ verb: 'drafted', data: { ...common, to: 'draft' }, body: { content, owner } }];
  const { plan, planDigest } = planned;
  return [
    {
      verb: 'submitted',
      data: { ...common, to: 'pending', planDigest, waitsFor },
      body: { content, plan, owner },
    },
  ];
}

export function revise({ content, digest, planned }: Revision): Event[] {
  const { action } = content;
  if (!planned) return [{ verb: 'redrafted', data: { action, digest }, body: { content } }];
  const { plan, planDigest } = planned;
  return [{ verb: 'revised', data: { action, digest, planDigest }, body: { content, plan } }];
}

function whyNotAuthor(request: Request, caller: Caller, verb: string): Refusal<'forbidden'> | undefined {
  return caller.id === request.content.requester
    ? whyNotHandle(request, caller, verb)
    : refuse('forbidden', `Only its requester may ${verb} a request.`);
}

export function whyNotEdit(request: Request, caller: Caller): Barrier | undefined {
  const stranger = whyNotAuthor(request, caller, 'edit');
  if (stranger) return stranger;
  if (request.state !== 'draft' && request.state !== 'pending') {
    return wrongState(request, 'only a draft or a pending request can be edited');
  }
  return request.revision < mostRevisions
    ? undefined
    : wrongState(request, `it has had ${mostRevisions} revisions, which is the limit`);
}

export function whyNotHandleDraft(request: Request, caller: Caller): Barrier | undefined {
  const stranger = whyNotAuthor(request, caller, 'submit or delete');
  if (stranger) return stranger;
  return request.state === 'draft'
    ? undefined
    : wrongState(request, 'only a draft can be submitted or deleted');
}

export function whyNotResubmit(request: Request, caller: Caller): Barrier | undefined {
  const stranger = whyNotAuthor(request, caller, 'resubmit');
  if (stranger) return stranger;
  if (['rejected', 'expired', 'cancelled', 'failed'].includes(request.state)) return undefined;
  return wrongState(
    request,
    'only one that was rejected, expired, was cancelled or failed can be resubmitted',
  );
}

/** `If-Match` holds `*`, or a list of entity tags: digests, or revision numbers. */
export function checkIfMatch(request: Request, ifMatch: string | undefined): Refusal<'conflict'> | undefined {
  if (ifMatch === undefined) return undefined;
  const tags = ifMatch.split(',').map((tag) => tag.trim().replace(/^(?:W\/)?"(.*)"$/, '$1'));
  if (tags.some((tag) => tag === '*' || tag === request.digest || tag === String(request.revision)))
    return undefined;
  return refuse(
    'conflict',
    `The request has changed since it was read: it is now at revision ${request.revision}.`,
  );
}

export function deleteDraft(request: Request, caller: Caller): Event[] | Barrier {
  return whyNotHandleDraft(request, caller) ?? [{ verb: 'deleted', data: {} }];
}

export function whyNotCancel(request: Request, caller: Caller): Barrier | undefined {
  if (caller.id !== request.content.requester && !may(caller, 'admin')) {
    return refuse('forbidden', 'Only the requester or an admin cancels a request.');
  }
  if (['draft', 'pending', 'approved'].includes(request.state)) return undefined;
  return wrongState(request, 'only a draft, a pending request or an unused approval can be cancelled');
}

export function cancel(request: Request, caller: Caller, reason: string | null): Event[] | Barrier {
  const cause = caller.id === request.content.requester ? 'requester' : 'admin';
  return whyNotCancel(request, caller) ?? [ended(request, 'cancelled', { cause, by: caller.id, reason })];
}
