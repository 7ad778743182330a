import { type Answer, audit, invalid, limits } from '@countersign/contracts';
import { Answers, type Call, Database } from '@countersign/runtime';
import { Controller } from '@nestjs/common';
import { readBodies } from './bodies.ts';

@Controller()
export class ListLeaves {
  constructor(private readonly database: Database) {}

  @Answers(audit.listLeaves)
  async handle(call: Call<typeof audit.listLeaves>): Promise<Answer<typeof audit.listLeaves>> {
    const { start, end = start + limits.leavesPerPage } = call.input;
    if (end < start) return invalid('end', 'must not be below start');
    if (end > start + limits.leavesPerPage) {
      return invalid('end', `must be at most ${limits.leavesPerPage} after start`);
    }
    const rows = await this.database.read(call, (tx) => readBodies(tx, { start, end }));
    return { items: rows.map(({ index, data }) => ({ index, data: data.toString('base64') })) };
  }
}
