import { type Answer, durationMs, feed, Refusal } from '@countersign/contracts';
import { Answers, type Call } from '@countersign/runtime';
import { Controller } from '@nestjs/common';
import { Feed, type FeedPage } from './feed.ts';

type Poll = typeof feed.pollEvents;

/** Bounds one call's work when a long stretch of the log holds nothing for its caller. */
const longestSearchMs = 1000;

@Controller()
export class PollEvents {
  constructor(private readonly feed: Feed) {}

  @Answers(feed.pollEvents)
  async handle(call: Call<Poll>): Promise<Answer<Poll>> {
    const { wait, limit, ...filter } = call.input;
    const waitMs = wait === undefined ? 0 : durationMs(wait);
    const searchEndsAt = Date.now() + Math.max(waitMs, longestSearchMs);
    const waitOver = AbortSignal.any([call.signal, AbortSignal.timeout(waitMs)]);

    let page: FeedPage | Refusal<'validation'> = await this.feed.read(call, filter);
    while (!(page instanceof Refusal) && page.items.length === 0 && !call.signal.aborted) {
      const onward: typeof filter & { cursor: string } = { ...filter, cursor: page.nextCursor };
      if (!page.caughtUp && Date.now() < searchEndsAt) page = await this.feed.read(call, onward);
      else if (page.caughtUp && !waitOver.aborted) page = await this.feed.follow(call, onward, waitOver);
      else break;
    }
    return page instanceof Refusal ? page : cut(page, limit);
  }
}

function cut({ items, nextCursor, caughtUp }: FeedPage, limit: number): FeedPage {
  const last = items.length > limit ? items[limit - 1] : undefined;
  if (!last) return { items, nextCursor, caughtUp };
  return { items: items.slice(0, limit), nextCursor: last.cursor, caughtUp: false };
}
