import { type Caller, type CommentKind, refuse, type Refusal } from '@countersign/contracts';
import { isApprover, wrongState } from './access.ts';
import type { Comment, Event, Request } from './request.ts';
import type { World } from './world.ts';

/** A request's whole stream is folded in memory, so it may not grow without end. */
export const mostCommentsEach = 100;

export interface Saying {
  readonly caller: Caller;
  readonly kind: CommentKind;
  /** Sealed. */
  readonly text: string;
  /** The question that an answer is to. */
  readonly question?: string;
}

type Barrier = Refusal<'forbidden' | 'invalid-state' | 'not-found'>;

export function whyNotSay(
  request: Request,
  { caller, kind, question }: Omit<Saying, 'text'>,
  world: World,
): Barrier | undefined {
  const asked = caller.id === request.content.requester;
  if (kind === 'question') {
    if (asked || !isApprover(request, caller.id, world))
      return refuse('forbidden', 'Only an approver asks a question.');
    if (request.state !== 'pending') return wrongState(request, 'only a pending request takes questions');
  }
  if (kind === 'answer') {
    if (!asked) return refuse('forbidden', 'Only the requester answers a question.');
    if (!request.comments.some((comment) => comment.id === question && comment.kind === 'question')) {
      return refuse('not-found', `The request has no question ${question}.`);
    }
    // The first answer is always taken, or approvers could use up the requester's allowance between them.
    if (openQuestions(request).some(({ id }) => id === question)) return undefined;
  }
  if (request.comments.filter(({ author }) => author === caller.id).length < mostCommentsEach)
    return undefined;
  return refuse('invalid-state', `A request takes at most ${mostCommentsEach} comments from each person.`);
}

export function say(request: Request, saying: Saying, world: World): Event[] | Barrier {
  const { caller, kind, text, question = null } = saying;
  const refusal = whyNotSay(request, saying, world);
  if (refusal) return refusal;
  const asker = request.comments.find(({ id }) => id === question)?.author ?? null;
  return [
    { verb: 'commented', data: { comment: world.newId(), kind, author: caller.id, question, asker, text } },
  ];
}

export function openQuestions({ comments }: Request): Comment[] {
  const answered = new Set(comments.map(({ question }) => question));
  return comments.filter(({ id, kind }) => kind === 'question' && !answered.has(id));
}
