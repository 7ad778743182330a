import { type Answer, policy } from '@countersign/contracts';
import { Answers, type Call, Database } from '@countersign/runtime';
import { Controller } from '@nestjs/common';
import { and, eq, or } from 'drizzle-orm';
import { versions } from '../schema.ts';
import { isActive, isNamed, noSuchVersion, selectDocuments } from './version-rows.ts';

@Controller()
export class FetchDefinitions {
  constructor(private readonly database: Database) {}

  @Answers(policy.fetchDefinitions)
  async handle(call: Call<typeof policy.fetchDefinitions>): Promise<Answer<typeof policy.fetchDefinitions>> {
    const { versions: sought } = call.input;
    if (sought?.length === 0) return { items: [] };
    const where = sought
      ? or(...sought.map((ref) => and(isNamed(ref), eq(versions.version, ref.version))))
      : isActive;
    const items = await this.database.read(call, (tx) => selectDocuments(tx, where));

    const missing = sought?.find(
      (ref) =>
        !items.some(
          ({ kind, version, checksum }) =>
            kind === ref.kind && version === ref.version && checksum === ref.checksum,
        ),
    );
    return missing ? noSuchVersion(missing) : { items };
  }
}
