import { type Answer, audit, invalid } from '@countersign/contracts';
import { inclusionPath } from '@countersign/proofs';
import { Answers, type Call, Database } from '@countersign/runtime';
import { Controller } from '@nestjs/common';
import { loadProver, readFrontier } from './tree.ts';

@Controller()
export class ProveInclusion {
  constructor(private readonly database: Database) {}

  @Answers(audit.proveInclusion)
  handle(call: Call<typeof audit.proveInclusion>): Promise<Answer<typeof audit.proveInclusion>> {
    return this.database.read(call, async (tx) => {
      const present = (await readFrontier(tx)).size;
      const { index, size = present } = call.input;
      if (size > present) return invalid('size', `must be at most ${present}, the size of the log`);
      if (index >= size) return invalid('index', `must be below ${size}, the size of the tree`);

      const path = inclusionPath(index, size);
      const prove = await loadProver(tx, [path]);
      return { index, size, proof: prove(path) };
    });
  }
}
