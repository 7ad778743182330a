import type { Priority, RequestView, StageView } from '@countersign/contracts';

/** What a click would vote on. */
export interface Ballot {
  request: string;
  digest: string;
  stage: string;
}

export type Labelled = [label: string, text: string];

/** What is said, before a channel gives it a form. Every string is plain text, and may be a requester's. */
export interface Message {
  /** One line. */
  subject: string;
  body: string;
  /** One line each. */
  facts: Labelled[];
  /** People's own words, of any length. */
  passages: Labelled[];
  link: string;
  priority: Priority;
  /** Present while the message still asks for a vote. */
  asking?: { ballot: Ballot; needsSignature: boolean };
  request?: RequestView;
}

/** The stage that a delivery is about, while it is still open on the revision that was asked about. */
export function openStage(
  request: RequestView,
  { stage, revision }: { stage: string | null; revision: number | null },
): StageView | undefined {
  if (request.state !== 'pending' || request.revision !== revision) return undefined;
  return request.stages.find(({ id, state }) => id === stage && state === 'open');
}
