import { apiPrefix, type Occasion, type Output, type voting } from '@countersign/contracts';

export type RequestFacts = Output<typeof voting.describeRequests>['items'][number];

export interface Letter {
  subject: string;
  text: string;
}

interface Asking {
  occasion: Occasion;
  revision: number;
  stage: string;
}

const headings: Record<Occasion, string> = {
  'stage-opened': 'Approval needed',
  escalated: 'Escalated to you',
  reminded: 'Reminder',
};

const longestSubjectTitle = 120;

/** A requester's line breaks and direction overrides must not forge the lines around their text. */
function oneLine(text: string): string {
  return text.replaceAll(/[\p{Cc}\p{Zl}\p{Zp}\p{Bidi_Control}]+/gu, ' ').trim();
}

function cut(text: string, most: number): string {
  const letters = Array.from(new Intl.Segmenter().segment(text), ({ segment }) => segment);
  return letters.length > most ? `${letters.slice(0, most - 1).join('')}…` : text;
}

/** The mail that asks an approver, or `undefined` if the request has moved on and nobody should be asked. */
export function approvalLetter(
  asking: Asking,
  request: RequestFacts,
  nameOf: (id: string) => string,
  publicUrl: string,
): Letter | undefined {
  const stage = request.openStages.find(({ id }) => id === asking.stage);
  if (request.state !== 'pending' || request.revision !== asking.revision || !stage) return undefined;

  const sponsor = request.sponsor ? `, an agent of ${nameOf(request.sponsor)}` : '';
  const facts = {
    Title: request.title,
    Action: request.action,
    From: nameOf(request.requester) + sponsor,
    Stage: stage.id,
    Priority: request.priority,
    Risk: request.risk && `${request.risk.score} of 100`,
    Deadline: stage.deadline,
    Digest: request.digest,
  };
  const lines = Object.entries(facts).flatMap(([label, value]) =>
    value ? [`${`${label}:`.padEnd(10)}${oneLine(value)}`] : [],
  );
  const api = publicUrl + apiPrefix;
  return {
    subject: `${headings[asking.occasion]}: ${cut(oneLine(request.title), longestSubjectTitle)}`,
    text: [
      'A request waits for your vote.',
      '',
      ...lines,
      '',
      `Read it:  GET ${api}/requests/${request.id}`,
      `Vote:     POST ${api}/approvals/${request.id}/approve (or /reject)`,
      '',
      'Both need your token. Opening a link or replying to this mail casts no vote.',
      '',
    ].join('\n'),
  };
}
