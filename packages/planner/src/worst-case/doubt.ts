import type { Certainty } from './certainty.ts';

/** A step of a plan that rests on the word of whoever made it. */
export interface Doubt {
  code: 'unplannable' | 'match' | 'coverage' | 'waiver' | 'skip' | 'pool-size';
  /** In words for an auditor. */
  detail: string;
}

/**
 * Approvers sign the requester's name, and nothing proves that it is true. So the name may decide who signs
 * (`named`), but is never a reason why somebody need not (`anyone`).
 */
export interface Views {
  named: Certainty;
  anyone: Certainty;
}

export const unpinnedFacts = 'the time, the backlog, the failure rate or who asked';
