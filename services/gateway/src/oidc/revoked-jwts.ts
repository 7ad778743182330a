import { type Answer, fact, gateway, oidcEvents } from '@countersign/contracts';
import { Answers, type Call, Database, Notices, type Transaction } from '@countersign/runtime';
import { Controller, Injectable } from '@nestjs/common';
import { eq, inArray } from 'drizzle-orm';
import { HashLookup } from '../credentials/hash-lookup.ts';
import { hashOf } from '../credentials/secret.ts';
import { revokedJwts } from '../schema.ts';

type Row = typeof revokedJwts.$inferSelect;

/**
 * An unlinked subject's keyed hash is kept among the revoked ids. Unlinking never waits for approval, so the
 * subject must not get its old principal back, or a second one, merely by calling again.
 */
export async function revokeSubject(tx: Transaction, subjectHash: Buffer): Promise<void> {
  await tx.db
    .insert(revokedJwts)
    .values({ tenantId: tx.tenantId, idHash: subjectHash })
    .onConflictDoNothing();
}

export async function isSubjectRevoked(tx: Transaction, subjectHash: Buffer): Promise<boolean> {
  return (await tx.db.$count(revokedJwts, eq(revokedJwts.idHash, subjectHash))) > 0;
}

@Injectable()
export class RevokedJwts extends HashLookup<Row> {
  constructor(database: Database, notices: Notices) {
    const select = (tx: Transaction, hashes: Buffer[]): Promise<Row[]> =>
      tx.db.select().from(revokedJwts).where(inArray(revokedJwts.idHash, hashes));
    super(database, notices, 'jwt', select, ({ idHash }) => idHash);
  }
}

/** A revocation is kept for ever: nothing tells us when the token would have expired. */
@Controller()
export class RevokeJwt {
  constructor(
    private readonly database: Database,
    private readonly revoked: RevokedJwts,
  ) {}

  @Answers(gateway.revokeJwt)
  async handle(call: Call<typeof gateway.revokeJwt>): Promise<Answer<typeof gateway.revokeJwt>> {
    const row = { tenantId: call.tenantId, idHash: hashOf(call.input.jti) };
    const answer = await this.database.transaction(call, async (tx) => {
      const [added] = await tx.db.insert(revokedJwts).values(row).onConflictDoNothing().returning();
      if (added) tx.emit(fact(oidcEvents.jwtRevoked, row.idHash.toString('hex'), {}));
      return tx.answer({});
    });
    await this.revoked.announceChange(row.tenantId, row.idHash);
    return answer;
  }
}
