import type { Doubt } from '@countersign/planner';

/** One reason why a receipt is `logged` and not `signed`. */
export interface Reservation {
  code:
    | Doubt['code']
    | 'nothing-pinned'
    | 'not-approved'
    | 'override'
    | 'requester'
    | 'other-policies'
    | 'no-review'
    | 'quorum'
    | 'timeout'
    | 'attested'
    | 'delegation'
    | 'unpinned-key'
    | 'reassignment'
    | 'group'
    | 'escalation'
    | 'outsider';
  /** In words for an auditor. */
  detail: string;
}
