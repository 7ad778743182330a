import { type Deferred, isDeferred, type RequestView } from '@countersign/contracts';

export { type Deferred, isDeferred };

/** A call that was expected to take effect at once is waiting on `request`. It has not been refused. */
export class AwaitingApproval extends Error {
  override readonly name = 'AwaitingApproval';
  readonly request: RequestView;

  constructor({ request }: Deferred) {
    super(`The change waits for approval, as request ${request.id}.`);
    this.request = request;
  }
}

/** A governed call's own answer, for code that cannot go on without it. */
export function applied<Answer>(answer: Answer | Deferred): Answer {
  if (isDeferred(answer)) throw new AwaitingApproval(answer);
  return answer;
}
