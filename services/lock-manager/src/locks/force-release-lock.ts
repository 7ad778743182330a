import { type Answer, lockManager, Refusal } from '@countersign/contracts';
import { Answers, type Call } from '@countersign/runtime';
import { Controller } from '@nestjs/common';
import { force } from '../domain/moves.ts';
import { asEnded } from '../domain/views.ts';
import { Notes } from '../notes.ts';
import { Turns } from '../turns/turns.ts';

@Controller()
export class ForceReleaseLock {
  constructor(
    private readonly turns: Turns,
    private readonly notes: Notes,
  ) {}

  @Answers(lockManager.forceReleaseLock)
  async handle(
    call: Call<typeof lockManager.forceReleaseLock>,
  ): Promise<Answer<typeof lockManager.forceReleaseLock>> {
    const reason = await this.notes.sealText(call, call.input.reason);
    if (reason instanceof Refusal) return reason;
    const lease = await this.turns.play(call, force(call.input.id, call.caller.id, reason));
    return lease instanceof Refusal ? lease : asEnded(lease);
  }
}
