import { type Answer, type CommentKind, Refusal, refuse, voting } from '@countersign/contracts';
import { Answers, type Call, type Context, readCursor, toPage } from '@countersign/runtime';
import { Controller } from '@nestjs/common';
import { z } from 'zod';
import { say } from '../domain/discussion.ts';
import { RequestStore } from '../store/request-store.ts';
import { commentView } from '../view/request-view.ts';

type Said = Promise<Answer<typeof voting.addComment>>;

@Controller()
export class Discuss {
  constructor(private readonly store: RequestStore) {}

  @Answers(voting.addComment)
  comment(call: Call<typeof voting.addComment>): Said {
    return this.say(call, 'comment', call.input);
  }

  @Answers(voting.askQuestion)
  ask(call: Call<typeof voting.askQuestion>): Said {
    return this.say(call, 'question', call.input);
  }

  @Answers(voting.answerQuestion)
  answer(call: Call<typeof voting.answerQuestion>): Said {
    return this.say(call, 'answer', call.input);
  }

  @Answers(voting.listComments)
  async list(call: Call<typeof voting.listComments>): Promise<Answer<typeof voting.listComments>> {
    const { id, limit, cursor } = call.input;
    const start = readCursor(cursor, z.int().min(0)) ?? 0;
    if (start instanceof Refusal) return start;
    const found = await this.store.readOne(call, id);
    if (found instanceof Refusal) return found;
    const comments = found.request.comments.slice(start, start + limit + 1);
    return toPage(
      comments.map((comment) => commentView(comment, found.viewer)),
      limit,
      () => start + limit,
    );
  }

  private say(
    context: Context,
    kind: CommentKind,
    input: { id: string; text: string; question?: string },
  ): Said {
    const { id, text, question } = input;
    return this.store.change(context, [id], (desk) => {
      const request = desk.find(id);
      if (request instanceof Refusal) return request;
      const sealed = desk.seal(text);
      if (sealed === null) return refuse('unauthenticated', 'The caller has been erased.');
      const events = say(request, { caller: context.caller, kind, text: sealed, question }, desk.world);
      if (events instanceof Refusal) return events;
      const comment = desk.apply(request, events).comments.at(-1);
      if (!comment) throw new Error('A comment was not recorded');
      return commentView(comment, desk.viewer);
    });
  }
}
