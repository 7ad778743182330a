import { type Answer, attestationKeyEvents, fact, voting } from '@countersign/contracts';
import { Answers, type Call, Database, Sealer } from '@countersign/runtime';
import { Controller } from '@nestjs/common';
import { Attestors } from './attestors.ts';
import { addKey, lockCurrentKey } from './key-rows.ts';

@Controller()
export class RotateAttestationKey {
  constructor(
    private readonly database: Database,
    private readonly sealer: Sealer,
    private readonly attestors: Attestors,
  ) {}

  @Answers(voting.rotateAttestationKey)
  async handle(
    call: Call<typeof voting.rotateAttestationKey>,
  ): Promise<Answer<typeof voting.rotateAttestationKey>> {
    const answer = await this.database.transaction(call, async (tx) => {
      const retired = await lockCurrentKey(tx, this.sealer);
      const { publicKey } = await addKey(tx, this.sealer, retired.generation + 1);
      const rotation = { attestationKey: publicKey, retiredKey: retired.publicKey };
      tx.emit(fact(attestationKeyEvents.rotated, tx.tenantId, rotation));
      return tx.answer(rotation);
    });
    await this.attestors.announceRotation(call);
    return answer;
  }
}
