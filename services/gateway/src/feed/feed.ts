import {
  type audit,
  type feed,
  feedEvents,
  type FeedFilter,
  invalid,
  type Output,
  Refusal,
  selects,
} from '@countersign/contracts';
import type { Context } from '@countersign/runtime';
import { Injectable } from '@nestjs/common';
import { eventsAtOnce, LogTail } from './log-tail.ts';
import { Visibility } from './visibility.ts';

export type FeedPage = Output<typeof feed.pollEvents>;

/** One caller's view of the log, a stretch at a time. A cursor is the index of the next leaf. */
@Injectable()
export class Feed {
  constructor(
    private readonly log: LogTail,
    private readonly visibility: Visibility,
  ) {}

  /** Answers at once. Its `from` is the filter's cursor, or the log's end if there was none. */
  async read(
    context: Context,
    filter: FeedFilter,
  ): Promise<(FeedPage & { from: string }) | Refusal<'validation'>> {
    const start = filter.cursor === undefined ? undefined : Number(filter.cursor);
    const stretch = await this.log.read(context, start);
    if (stretch instanceof Refusal) return pastTheEnd();
    const from = start ?? stretch.items[0]?.index ?? stretch.next;
    return { ...(await this.pageOf(context, filter, from, stretch)), from: String(from) };
  }

  /** Waits a while for the log to grow. The page is empty if it did not, or held nothing for this caller. */
  async follow(
    context: Context,
    filter: FeedFilter & { cursor: string },
    until: AbortSignal,
  ): Promise<FeedPage | Refusal<'validation'>> {
    const start = Number(filter.cursor);
    const stretch = await this.log.follow(context, start, until);
    return stretch instanceof Refusal ? pastTheEnd() : this.pageOf(context, filter, start, stretch);
  }

  private async pageOf(
    context: Context,
    { events = ['*.*'], request }: FeedFilter,
    start: number,
    { items, next }: Output<typeof audit.readLog>,
  ): Promise<FeedPage> {
    const asked = feedEvents.filter((event) => events.some((pattern) => selects(pattern, event)));
    const types = new Set<string>(asked.map(({ type }) => type));
    const selected = items
      .filter(({ event }) => types.has(event.type) && (request === undefined || event.requestid === request))
      .map(({ index, event }) => ({ cursor: String(index + 1), event }));
    return {
      items: await this.visibility.keep(context, selected),
      nextCursor: String(next),
      caughtUp: next - start < eventsAtOnce,
    };
  }
}

function pastTheEnd(): Refusal<'validation'> {
  return invalid('cursor', "is past the end of this tenant's log");
}
