import {
  type Answer,
  Id,
  notifier,
  Refusal,
  refuse,
  type RefusalOf,
  type SlackMember,
} from '@countersign/contracts';
import { Answers, type Call, Database, Directory, readCursor, toPage } from '@countersign/runtime';
import { Controller } from '@nestjs/common';
import { Failure } from '../../domain/outcome.ts';
import { notSetUp } from '../../domain/reach.ts';
import { slackMembers } from '../../schema.ts';
import { Setups } from '../../setup/setups.ts';
import { SlackApi, SlackError } from './api.ts';
import { memberColumns } from './member-rows.ts';

type Suggest = typeof notifier.suggestSlackMembers;

const lookUpWithinMs = 10_000;

/**
 * An address is only a hint. Were it trusted, whoever can edit one, here or in Slack, could vote as its
 * owner, and no approval of the mapping would ever be asked for.
 */
@Controller()
export class SuggestSlackMembers {
  constructor(
    private readonly database: Database,
    private readonly directory: Directory,
    private readonly setups: Setups,
    private readonly slack: SlackApi,
  ) {}

  @Answers(notifier.suggestSlackMembers)
  async handle(call: Call<Suggest>): Promise<Answer<Suggest>> {
    const after = readCursor(call.input.cursor, Id) ?? '';
    if (after instanceof Refusal) return after;
    const settings = (await this.setups.of(call)).channels.slack;
    if (!settings) return refuse('not-found', notSetUp('slack'));

    const members = await this.database.read(call, (tx) => tx.db.select(memberColumns).from(slackMembers));
    const mapped = new Set(members.map(({ principal }) => principal));
    const unmapped = (await this.directory.of(call)).entries
      .filter(
        ({ id, kind, active, email }) => kind === 'human' && active && email && id > after && !mapped.has(id),
      )
      .toSorted((one, other) => (one.id < other.id ? -1 : 1));
    const { items: people, nextCursor } = toPage(unmapped, call.input.limit, ({ id }) => id);

    const items: SlackMember[] = [];
    const signal = AbortSignal.timeout(lookUpWithinMs);
    for (const { id, email } of people) {
      const found = await this.slack.call('users.lookupByEmail', { email }, settings, signal);
      if (found instanceof SlackError && found.code === 'users_not_found') continue;
      if (found instanceof Failure) return refusalOf(found);
      items.push({ principal: id, slackUser: found.user.id });
    }
    return { items, nextCursor };
  }
}

function refusalOf({ kind, reason, retryAfterMs }: Failure): RefusalOf<Suggest> {
  if (retryAfterMs) return refuse('rate-limited', reason, { retryAfter: Math.ceil(retryAfterMs / 1000) });
  return refuse(kind === 'permanent' ? 'conflict' : 'unavailable', reason);
}
