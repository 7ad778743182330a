import { type Answer, durationMs, voting } from '@countersign/contracts';
import { Answers, type Call } from '@countersign/runtime';
import { Controller } from '@nestjs/common';
import { claim, releaseClaim } from '../domain/claims.ts';
import { RequestStore } from '../store/request-store.ts';

@Controller()
export class ClaimStage {
  constructor(private readonly store: RequestStore) {}

  @Answers(voting.claimStage)
  claim(call: Call<typeof voting.claimStage>): Promise<Answer<typeof voting.claimStage>> {
    const { id, stage, ttl } = call.input;
    const claiming = { caller: call.caller, stage, ttlMs: durationMs(ttl) };
    return this.store.changeOne(call, id, (request, { world }) => claim(request, claiming, world));
  }

  @Answers(voting.releaseClaim)
  release(call: Call<typeof voting.releaseClaim>): Promise<Answer<typeof voting.releaseClaim>> {
    const { id, stage } = call.input;
    return this.store.changeOne(call, id, (request, { world }) =>
      releaseClaim(request, { caller: call.caller, stage }, world.now),
    );
  }
}
