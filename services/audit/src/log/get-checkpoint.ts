import { type Answer, audit } from '@countersign/contracts';
import { Answers, type Call } from '@countersign/runtime';
import { Controller } from '@nestjs/common';
import { LogKeys } from '../keys/log-keys.ts';

@Controller()
export class GetCheckpoint {
  constructor(private readonly keys: LogKeys) {}

  @Answers(audit.getCheckpoint)
  handle(call: Call<typeof audit.getCheckpoint>): Promise<Answer<typeof audit.getCheckpoint>> {
    return this.keys.readSigned(call, (_, { checkpoint }) => checkpoint);
  }
}
