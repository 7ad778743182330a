import { refuse, type Refusal } from '@countersign/contracts';
import { type Event, type Request, timestamp } from './request.ts';
import { ended } from './rulings.ts';
import { isPlanned } from './tally.ts';

/** Whether a request has come to its end, so that its children have nothing more to wait for. */
export function isOver({ state }: Request): boolean {
  return ['completed', 'rejected', 'expired', 'failed', 'cancelled'].includes(state);
}

/** What a new child of this request has to wait for: the request, or nothing if it has completed. */
export function awaited(parent: Request): string | null | Refusal<'invalid-state'> {
  if (parent.state === 'completed') return null;
  if (parent.state === 'draft')
    return refuse('invalid-state', `The parent ${parent.id} has not been submitted.`);
  if (isOver(parent))
    return refuse('invalid-state', `The parent ${parent.id} is ${parent.state}, and will never complete.`);
  return parent.id;
}

/** What a parent's end does to a child that waits for it. */
export function followParent(child: Request, parent: Request, now: number): Event[] {
  if (!isPlanned(child) || child.waitsFor !== parent.id || !isOver(parent)) return [];
  // A cascade from higher up reaches every descendant, whatever the policies on the way down say.
  const cascades = parent.plan?.cascade !== false || parent.ruling?.cause === 'cascade';
  if (parent.state !== 'completed' && cascades) return [ended(child, 'rejected', { cause: 'cascade' })];

  const windowEndsAt = child.state === 'approved' ? timestamp(now + child.plan.execute.withinMs) : null;
  return [{ verb: 'released', data: { parent: parent.id, parentState: parent.state, windowEndsAt } }];
}
