import { type Answer, audit, fact, logKeyEvents } from '@countersign/contracts';
import { Answers, type Call, Database } from '@countersign/runtime';
import { Controller } from '@nestjs/common';
import { eq } from 'drizzle-orm';
import { lockFrontier } from '../log/tree.ts';
import { logKeys } from '../schema.ts';
import { LogKeys } from './log-keys.ts';

@Controller()
export class RotateLogKey {
  constructor(
    private readonly database: Database,
    private readonly keys: LogKeys,
  ) {}

  @Answers(audit.rotateLogKey)
  handle(call: Call<typeof audit.rotateLogKey>): Promise<Answer<typeof audit.rotateLogKey>> {
    return this.database.transaction(call, async (tx) => {
      // With appends held off, this is the largest tree that the old key can have signed.
      const { size } = await lockFrontier(tx);
      const [old] = await this.keys.all(tx);
      await tx.db
        .update(logKeys)
        .set({ sealed: null, retiredAt: tx.now, retiredAtSize: size })
        .where(eq(logKeys.generation, old.generation));
      await this.keys.add(tx, old.generation + 1);

      const [current] = await this.keys.all(tx);
      const rotation = { logKey: current.verifierKey, retiredKey: old.verifierKey, size };
      tx.emit(fact(logKeyEvents.rotated, tx.tenantId, rotation));
      return tx.answer(rotation);
    });
  }
}
