import { type Answer, fact, keyEvents, policy, refuse } from '@countersign/contracts';
import { sha256Hex } from '@countersign/proofs';
import { Answers, type Call, newId } from '@countersign/runtime';
import { Controller } from '@nestjs/common';
import { eq } from 'drizzle-orm';
import { refuseUnfitKey } from '../domain/public-key.ts';
import { signingKeys } from '../schema.ts';
import { DirectoryChanges, markChanged } from './directory-changes.ts';
import { toEnrolledKey } from './key-rows.ts';

/** Every service holds every key in memory. */
const mostKeys = 50;

@Controller()
export class EnrolKey {
  constructor(private readonly changes: DirectoryChanges) {}

  @Answers(policy.enrolKey)
  async handle(call: Call<typeof policy.enrolKey>): Promise<Answer<typeof policy.enrolKey>> {
    const publicKey = Buffer.from(call.input.publicKey, 'base64');
    const unfit = refuseUnfitKey(publicKey);
    if (unfit) return unfit;
    const key = {
      principalId: call.caller.id,
      algorithm: call.input.algorithm,
      fingerprint: sha256Hex(publicKey),
    };

    return this.changes.commit(call, async (tx, version) => {
      const [known] = await tx.db
        .select()
        .from(signingKeys)
        .where(eq(signingKeys.fingerprint, key.fingerprint));
      if (known?.principalId === key.principalId) return tx.answer(toEnrolledKey(known));
      if (known) return refuse('conflict', 'That public key belongs to someone else.');
      const held = await tx.db.$count(signingKeys, eq(signingKeys.principalId, key.principalId));
      if (held >= mostKeys) return refuse('conflict', `A principal may have ${mostKeys} keys.`);

      const row = { tenantId: tx.tenantId, id: newId(), ...key, publicKey, createdAt: tx.now };
      await tx.db.insert(signingKeys).values(row);
      await markChanged(tx, key.principalId, version);
      tx.emit(fact(keyEvents.enrolled, row.id, key));
      return tx.answer(toEnrolledKey(row));
    });
  }
}
