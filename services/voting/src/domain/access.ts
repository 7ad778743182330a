import { type Caller, may, refuse, type Refusal } from '@countersign/contracts';
import { rosterOf, staysIn } from '@countersign/quorum';
import { delegatesOf, delegatorsOf } from './delegation.ts';
import { isRecipient } from './ownership.ts';
import type { Request } from './request.ts';
import { approversOf, isPlanned } from './tally.ts';
import type { World } from './world.ts';

export function maySee(request: Request, caller: Caller, world: World): boolean {
  if (request.deleted) return false;
  const { requester, chain } = request.content;
  if (caller.id === requester || chain.includes(caller.id)) return true;
  if (caller.kind === 'internal' || may(caller, 'auditor')) return true;
  return (
    isApprover(request, caller.id, world) || mayExecute(request, caller) || isRecipient(request, caller.id)
  );
}

/** Whether someone has a seat in any stage or tier, is the delegate of one who has, or has voted. */
export function isApprover(request: Request, person: string, world: World): boolean {
  if (!isPlanned(request)) return false;
  if (approversOf(request).includes(person) || request.votes.some(({ voter }) => voter === person))
    return true;

  const delegators = delegatorsOf(world.people, person);
  if (delegators.length === 0) return false;
  return request.plan.policies
    .flatMap(({ stages }) => stages)
    .some((stage) => {
      const seats = rosterOf(stage, request.history.circumstances).tiers.flat();
      return delegators
        .filter((holder) => seats.some(({ people }) => people.includes(holder)))
        .some((holder) => delegatesOf(request, stage, holder, world).has(person));
    });
}

/** Whether the caller is its application, or else is named by `execute.by`, whatever state it is in. */
export function mayExecute({ plan, content, owner }: Request, caller: Caller): boolean {
  if (!plan || owner !== (caller.owns ?? null)) return false;
  if (owner !== null) return true;
  if (plan.execute.by.length === 0) return caller.id === content.requester || may(caller, 'executor');
  const standing = { person: caller.id, active: true, roles: [...caller.roles] };
  return plan.execute.by.every((pool) => pool.people.includes(caller.id) && staysIn(pool, standing));
}

/** To someone who may not see it, a request does not exist. */
export function notFound(id: string): Refusal<'not-found'> {
  return refuse('not-found', `There is no request ${id}.`);
}

export function wrongState({ state }: Request, rule: string): Refusal<'invalid-state'> {
  return refuse('invalid-state', `The request is ${state === 'draft' ? 'a draft' : state}: ${rule}.`, {
    state,
  });
}

/** Whoever agrees to a request says to which content, unless it has only ever had one. */
export function checkDigest(
  request: Request,
  digest: string | undefined,
): Refusal<'stale-digest'> | undefined {
  if (digest === request.digest || (digest === undefined && !request.revised)) return undefined;
  const detail =
    digest === undefined
      ? `The request has been edited, so the digest of revision ${request.revision} must be given.`
      : `The digest ${digest} is not that of the request's content, which is at revision ${request.revision}.`;
  return refuse('stale-digest', detail);
}
