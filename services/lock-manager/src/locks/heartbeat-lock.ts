import { type Answer, lockManager, Refusal } from '@countersign/contracts';
import { Answers, type Call } from '@countersign/runtime';
import { Controller } from '@nestjs/common';
import { extend } from '../domain/moves.ts';
import { heldOrLost } from '../domain/views.ts';
import { Turns } from '../turns/turns.ts';

@Controller()
export class HeartbeatLock {
  constructor(private readonly turns: Turns) {}

  @Answers(lockManager.heartbeatLock)
  async handle(
    call: Call<typeof lockManager.heartbeatLock>,
  ): Promise<Answer<typeof lockManager.heartbeatLock>> {
    const lease = await this.turns.play(
      call,
      extend({ leaseId: call.input.id, holder: call.caller.id, kind: 'lock' }),
    );
    return lease instanceof Refusal ? lease : heldOrLost(lease);
  }
}
