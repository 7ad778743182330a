import { type Answer, lockManager } from '@countersign/contracts';
import { Answers, type Call } from '@countersign/runtime';
import { Controller } from '@nestjs/common';
import { Acquisitions } from '../acquisitions.ts';

@Controller()
export class AcquireLock {
  constructor(private readonly acquisitions: Acquisitions) {}

  @Answers(lockManager.acquireLock)
  handle(call: Call<typeof lockManager.acquireLock>): Promise<Answer<typeof lockManager.acquireLock>> {
    const { idempotency } = call;
    const retryKey = idempotency && `${idempotency.fingerprint.toString('hex')} ${idempotency.key}`;
    return this.acquisitions.acquire(call, { ...call.input, retryKey });
  }
}
