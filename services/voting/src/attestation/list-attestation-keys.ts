import { type Answer, voting } from '@countersign/contracts';
import { Answers, type Call, Database } from '@countersign/runtime';
import { Controller } from '@nestjs/common';
import { Attestors } from './attestors.ts';
import { readKeys } from './key-rows.ts';

@Controller()
export class ListAttestationKeys {
  constructor(
    private readonly database: Database,
    private readonly attestors: Attestors,
  ) {}

  @Answers(voting.listAttestationKeys)
  async handle(
    call: Call<typeof voting.listAttestationKeys>,
  ): Promise<Answer<typeof voting.listAttestationKeys>> {
    // This makes the tenant's first key, so that a trust file from before its first vote already holds it.
    const { publicKey: inUse } = await this.attestors.of(call);
    const keys = (await this.database.read(call, readKeys)).map(({ publicKey }) => publicKey);
    return { attestationKey: keys.at(-1) ?? inUse, retiredAttestationKeys: keys.slice(0, -1) };
  }
}
