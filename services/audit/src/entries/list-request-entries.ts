import { type Answer, audit, Refusal, voting } from '@countersign/contracts';
import { Answers, type Call, Database, Services } from '@countersign/runtime';
import { Controller } from '@nestjs/common';
import { eq } from 'drizzle-orm';
import { leaves } from '../schema.ts';
import { EntryViews } from './entry-view.ts';
import { pageByTime } from './page-by-time.ts';

@Controller()
export class ListRequestEntries {
  constructor(
    private readonly database: Database,
    private readonly services: Services,
    private readonly views: EntryViews,
  ) {}

  @Answers(audit.listRequestEntries)
  async handle(
    call: Call<typeof audit.listRequestEntries>,
  ): Promise<Answer<typeof audit.listRequestEntries>> {
    const { id } = call.input;
    const request = await this.services.call(voting.getRequest, { id }, call);
    if (request instanceof Refusal) return request;

    const page = await this.database.read(call, (tx) => pageByTime(tx, eq(leaves.requestId, id), call.input));
    if (page instanceof Refusal) return page;
    return { ...page, items: page.items.map(await this.views.for(call)) };
  }
}
