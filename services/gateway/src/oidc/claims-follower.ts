import { policy, Refusal, refuse } from '@countersign/contracts';
import { Database, internalContext, Services } from '@countersign/runtime';
import { Injectable } from '@nestjs/common';
import { eq } from 'drizzle-orm';
import pLimit from 'p-limit';
import type { Profile } from '../domain/profile.ts';
import { oidcLinks } from '../schema.ts';
import { type Link, Subjects } from './subjects.ts';

type Refused = Refusal<'unauthenticated'>;

/** Brings a principal's mapped roles and attributes into line with the provider's newest word on them. */
@Injectable()
export class ClaimsFollower {
  /** Each holds a database connection while it waits for the policy service. */
  private readonly inTurn = pLimit(2);

  constructor(
    private readonly database: Database,
    private readonly services: Services,
    private readonly subjects: Subjects,
  ) {}

  /** An older token changes nothing, so it cannot bring back a role that has since been withdrawn. */
  async follow(link: Link, profile: Profile): Promise<Refused | undefined> {
    const { grant, withdraw, attributes, issuedAtMs } = profile;
    const isNews = ({ claimsIssuedAt }: Link): boolean => issuedAtMs > (claimsIssuedAt?.getTime() ?? 0);
    if (!isNews(link) || grant.length + withdraw.length + Object.keys(attributes).length === 0)
      return undefined;

    const context = internalContext(link.tenantId);
    const id = link.principalId;
    const refusal = await this.inTurn(() =>
      this.database.transaction(context, async (tx) => {
        const isLink = eq(oidcLinks.principalId, id);
        const [current] = await tx.db.select().from(oidcLinks).where(isLink).for('update');
        if (!current) return refuse('unauthenticated', 'The link to the principal has just been removed.');
        if (!isNews(current)) return undefined;

        const applied = await this.services.call(
          policy.applyClaims,
          { id, grant, withdraw, attributes },
          context,
        );
        if (applied instanceof Refusal) {
          return refuse('unauthenticated', `The token's claims cannot be applied. ${applied.detail}`);
        }
        await tx.db
          .update(oidcLinks)
          .set({ claimsIssuedAt: new Date(issuedAtMs) })
          .where(isLink);
        return undefined;
      }),
    );
    await this.subjects.announceChange(link);
    return refusal;
  }
}
