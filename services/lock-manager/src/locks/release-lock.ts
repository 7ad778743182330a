import { type Answer, lockManager, Refusal } from '@countersign/contracts';
import { Answers, type Call } from '@countersign/runtime';
import { Controller } from '@nestjs/common';
import { release } from '../domain/moves.ts';
import { Turns } from '../turns/turns.ts';

@Controller()
export class ReleaseLock {
  constructor(private readonly turns: Turns) {}

  @Answers(lockManager.releaseLock)
  async handle(call: Call<typeof lockManager.releaseLock>): Promise<Answer<typeof lockManager.releaseLock>> {
    const lease = await this.turns.play(
      call,
      release({ leaseId: call.input.id, holder: call.caller.id, kind: 'lock' }),
    );
    return lease instanceof Refusal ? lease : {};
  }
}
