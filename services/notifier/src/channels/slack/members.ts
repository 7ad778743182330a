import { type Answer, Id, may, notifier, Refusal, refuse } from '@countersign/contracts';
import { Answers, type Call, Database, readCursor, toPage } from '@countersign/runtime';
import { Controller } from '@nestjs/common';
import { gt } from 'drizzle-orm';
import { slackMembers } from '../../schema.ts';
import { memberColumns, unmap } from './member-rows.ts';

type List = typeof notifier.listSlackMembers;
type Unmap = typeof notifier.unmapSlackMember;

@Controller()
export class SlackMembers {
  constructor(private readonly database: Database) {}

  @Answers(notifier.listSlackMembers)
  async list(call: Call<List>): Promise<Answer<List>> {
    const { limit, cursor } = call.input;
    const after = readCursor(cursor, Id);
    if (after instanceof Refusal) return after;
    const members = await this.database.read(call, (tx) =>
      tx.db
        .select(memberColumns)
        .from(slackMembers)
        .where(after ? gt(slackMembers.principal, after) : undefined)
        .orderBy(slackMembers.principal)
        .limit(limit + 1),
    );
    return toPage(members, limit, ({ principal }) => principal);
  }

  @Answers(notifier.unmapSlackMember)
  async unmap(call: Call<Unmap>): Promise<Answer<Unmap>> {
    const { id } = call.input;
    if (id !== call.caller.id && !may(call.caller, 'admin')) {
      return refuse('forbidden', "Only an admin may end another person's mapping.");
    }
    const ended = await this.database.transaction(call, (tx) => unmap(tx, [id]));
    return ended > 0 ? {} : refuse('not-found', `${id} is not mapped to a Slack member.`);
  }
}
