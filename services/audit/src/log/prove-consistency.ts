import { type Answer, audit, invalid } from '@countersign/contracts';
import { consistencyPath } from '@countersign/proofs';
import { Answers, type Call, Database } from '@countersign/runtime';
import { Controller } from '@nestjs/common';
import { loadProver, readFrontier } from './tree.ts';

@Controller()
export class ProveConsistency {
  constructor(private readonly database: Database) {}

  @Answers(audit.proveConsistency)
  handle(call: Call<typeof audit.proveConsistency>): Promise<Answer<typeof audit.proveConsistency>> {
    return this.database.read(call, async (tx) => {
      const present = (await readFrontier(tx)).size;
      const { from, to = present } = call.input;
      if (to > present) return invalid('to', `must be at most ${present}, the size of the log`);
      if (from > to) return invalid('from', `must be at most ${to}, the size of the newer tree`);

      const path = consistencyPath(from, to);
      const prove = await loadProver(tx, [path]);
      return { from, to, proof: prove(path) };
    });
  }
}
