import { type Answer, Id, integrations, nobody, Refusal } from '@countersign/contracts';
import { Answers, type Call, Database, IntegrationConsumers, readCursor, toPage } from '@countersign/runtime';
import { Controller } from '@nestjs/common';
import { and, gt } from 'drizzle-orm';
import { isLive, viewOf } from './rows.ts';
import { integrationRows } from './schema.ts';

type List = typeof integrations.listIntegrations;

@Controller()
export class ListIntegrations {
  constructor(
    private readonly database: Database,
    private readonly consumers: IntegrationConsumers,
  ) {}

  @Answers(integrations.listIntegrations)
  async handle(call: Call<List>): Promise<Answer<List>> {
    const { limit, cursor } = call.input;
    const after = readCursor(cursor, Id) ?? nobody;
    if (after instanceof Refusal) return after;

    const rows = await this.database.read(call, (tx) =>
      tx.db
        .select()
        .from(integrationRows)
        .where(and(isLive, gt(integrationRows.id, after)))
        .orderBy(integrationRows.id)
        .limit(limit + 1),
    );
    const items = rows.map(async (row) => {
      const progress = await this.consumers.progressOf(row.account);
      return { ...viewOf(row), backlog: progress?.backlog ?? null };
    });
    return toPage(await Promise.all(items), limit, ({ id }) => id);
  }
}
