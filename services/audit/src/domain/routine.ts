import type { EntryOutcome } from '@countersign/contracts';

// Most of a busy log is these. A search finds them soon enough by going back in time, so they stay out of the
// indexes by type and outcome, and the commonest appends write two index entries fewer.

export const routineTypes = [
  'request.submitted',
  'request.stage-opened',
  'request.voted',
  'request.approved',
] as const;

export const routineOutcomes = ['ok', 'approved'] as const satisfies EntryOutcome[];
