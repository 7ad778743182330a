import { type Answer, Refusal, voting } from '@countersign/contracts';
import { Answers, type Call, Database, Directory } from '@countersign/runtime';
import { Controller } from '@nestjs/common';
import { and, isNotNull } from 'drizzle-orm';
import { requests } from '../schema.ts';
import { countFigures } from './figures.ts';
import { inKnownZone, matching } from './filters.ts';
import { surelyVisible } from './visibility.ts';

@Controller()
export class GetStatistics {
  constructor(
    private readonly database: Database,
    private readonly directory: Directory,
  ) {}

  @Answers(voting.getStatistics)
  async handle(call: Call<typeof voting.getStatistics>): Promise<Answer<typeof voting.getStatistics>> {
    const people = await this.directory.of(call);
    const filters = matching(call.input, people);
    if (filters instanceof Refusal) return filters;
    const chosen = and(filters, isNotNull(requests.submittedAt), surelyVisible(call.caller));

    const counted = await inKnownZone(this.database.read(call, (tx) => countFigures(tx, chosen, call.input)));
    if (counted instanceof Refusal) return counted;
    const byApprover = counted.byApprover.map((row) => ({
      ...row,
      name: people.byId(row.approver)?.name ?? null,
    }));
    return { ...counted, byApprover };
  }
}
