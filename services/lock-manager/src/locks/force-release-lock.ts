import { type Answer, lockManager, Refusal, refuse } from '@countersign/contracts';
import { Answers, type Call, Directory, Sealer } from '@countersign/runtime';
import { Controller } from '@nestjs/common';
import { force } from '../domain/moves.ts';
import { asEnded } from '../domain/views.ts';
import { Turns } from '../turns/turns.ts';

@Controller()
export class ForceReleaseLock {
  constructor(
    private readonly turns: Turns,
    private readonly directory: Directory,
    private readonly sealer: Sealer,
  ) {}

  @Answers(lockManager.forceReleaseLock)
  async handle(
    call: Call<typeof lockManager.forceReleaseLock>,
  ): Promise<Answer<typeof lockManager.forceReleaseLock>> {
    const admin = (await this.directory.of(call)).byId(call.caller.id);
    if (!admin) return refuse('unauthenticated', 'The caller is not in the directory.');

    const reason = this.sealer.sealFor(call.tenantId, admin, call.input.reason);
    const lease = await this.turns.play(call, force(call.input.id, admin.id, reason));
    return lease instanceof Refusal ? lease : asEnded(lease);
  }
}
