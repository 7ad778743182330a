import type { RetentionClass } from '@countersign/contracts';
import { isOver } from './family.ts';
import type { Request } from './request.ts';

/** A draft has no plan, so no policy has asked to keep it longer. */
export function retentionOf({ plan }: Request): RetentionClass {
  return plan?.retention ?? 'standard';
}

/** Whether it is over, or was never submitted, and nothing has happened to it since before a time. */
export function isDormant(request: Request, since: number): boolean {
  return (isOver(request) || request.state === 'draft') && request.updatedAt < since;
}
