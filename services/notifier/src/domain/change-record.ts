import type { RequestState } from '@countersign/contracts';
import { plainTextOf } from './letter.ts';
import type { Message } from './message.ts';
import { cut } from './text.ts';

const longestShortDescription = 160;
const longestDescription = 4000;

const standings: Record<RequestState, Record<string, string>> = {
  draft: { approval: 'not requested' },
  pending: { approval: 'requested' },
  approved: { approval: 'approved' },
  applying: { approval: 'approved' },
  completed: { approval: 'approved', close_code: 'successful' },
  failed: { approval: 'approved', close_code: 'unsuccessful' },
  rejected: { approval: 'rejected' },
  expired: { approval: 'rejected' },
  cancelled: { approval: 'not requested' },
};

/**
 * The fields of a ServiceNow record. None is a journal field, which would grow with each retry, and none
 * begins with a requester's text, since a value that begins with `javascript:` may be run.
 */
export function changeRecordOf(correlationId: string, message: Message): Record<string, string> {
  const { state = 'draft', execution } = message.request ?? {};
  const corrected = execution?.corrections.at(-1)?.outcome === 'succeeded';
  return {
    correlation_id: correlationId,
    correlation_display: 'Countersign',
    short_description: cut(`Countersign: ${message.subject}`, longestShortDescription),
    description: cut(plainTextOf(message), longestDescription),
    ...standings[corrected ? 'completed' : state],
  };
}
