import { type Answer, may, policy, refuse } from '@countersign/contracts';
import { Answers, type Call, Database, Sealer } from '@countersign/runtime';
import { Controller } from '@nestjs/common';
import { isActive, selectDocuments } from '../definitions/version-rows.ts';
import { entriesSince } from '../directory/entries.ts';
import { ownTenant } from '../tenants/tenant-rows.ts';

@Controller()
export class SnapshotPlanning {
  constructor(
    private readonly database: Database,
    private readonly sealer: Sealer,
  ) {}

  @Answers(policy.snapshotPlanning)
  async handle(call: Call<typeof policy.snapshotPlanning>): Promise<Answer<typeof policy.snapshotPlanning>> {
    if (!may(call.caller, 'auditor'))
      return refuse('forbidden', 'Only an auditor or an admin reads the whole directory.');
    return this.database.read(call, async (tx) => {
      const { directoryVersion } = await ownTenant(tx);
      const people = (await entriesSince(tx, this.sealer, 0)).map((entry) => {
        const { id, name, kind, active, roles, attributes, manager, email, displayName, keys } = entry;
        return { id, name, kind, active, roles, attributes, manager, email, displayName, keys };
      });
      return { directoryVersion, people, definitions: await selectDocuments(tx, isActive) };
    });
  }
}
