import { type Answer, audit } from '@countersign/contracts';
import { Answers, type Call, Database } from '@countersign/runtime';
import { Controller } from '@nestjs/common';
import { LogKeys } from './log-keys.ts';
import { readFrontier } from './tree.ts';

@Controller()
export class GetCheckpoint {
  constructor(
    private readonly database: Database,
    private readonly keys: LogKeys,
  ) {}

  @Answers(audit.getCheckpoint)
  async handle(call: Call<typeof audit.getCheckpoint>): Promise<Answer<typeof audit.getCheckpoint>> {
    const key = await this.keys.of(call);
    return key.checkpoint(await this.database.read(call, readFrontier));
  }
}
