import { type EnrolledKey, fact, keyEvents, Refusal, refuse } from '@countersign/contracts';
import { type Context, newId, type ProposedChange, Sealer, type Transaction } from '@countersign/runtime';
import { Injectable } from '@nestjs/common';
import { and, eq, isNull } from 'drizzle-orm';
import { markChanged, Rosters } from '../directory/rosters.ts';
import { type Approval, refuseUnapproved } from '../governance/approval.ts';
import { signingKeys } from '../schema.ts';
import { type KeyRow, toEnrolledKey } from './key-rows.ts';
import type { PublicKey } from './public-key.ts';

/** Every service holds every live key in memory. */
const mostKeys = 50;

/** What follows once a key has been read, whether it came as SPKI or from a browser. */
@Injectable()
export class Enrolments {
  constructor(
    private readonly rosters: Rosters,
    private readonly sealer: Sealer,
  ) {}

  async propose(context: Context, key: PublicKey): Promise<ProposedChange | Refusal<'conflict'> | undefined> {
    const principal = context.caller.id;
    const known = await this.rosters.read(context, ({ tx }) => findOwn(tx, principal, key));
    if (known) return known instanceof Refusal ? known : undefined;
    const { algorithm, fingerprint } = key;
    return {
      title: `Enrol a signing key (${algorithm}) with the fingerprint ${fingerprint}`,
      payload: { operation: 'enrol', principal, algorithm, fingerprint },
      resource: { type: 'principal', id: principal },
      replaces: fingerprint,
    };
  }

  enrol(
    call: Context & Approval,
    key: PublicKey,
    label: string | undefined,
  ): Promise<EnrolledKey | Refusal<'conflict' | 'forbidden'>> {
    const principalId = call.caller.id;
    return this.rosters.change(call, async ({ tx, roster, tenant, version }) => {
      if (!(await roster.byId(principalId))?.active)
        return refuse('forbidden', 'Only an active principal enrols a key.');
      const owner = roster.keyHolder(principalId);
      const known = await findOwn(tx, principalId, key);
      if (known)
        return known instanceof Refusal ? known : tx.answer(toEnrolledKey(this.sealer, owner, known));
      const unapproved = refuseUnapproved(call, tenant, 'countersign.key.enrol', () => key.fingerprint);
      if (unapproved) return unapproved;

      const row: KeyRow = {
        tenantId: tx.tenantId,
        id: newId(),
        principalId,
        ...key,
        label: label === undefined ? null : this.sealer.sealFor(tx.tenantId, owner, label),
        createdAt: tx.now,
        revokedAt: null,
      };
      await tx.db.insert(signingKeys).values(row);
      await markChanged(tx, principalId, version);
      tx.emit(
        fact(keyEvents.enrolled, row.id, {
          principalId,
          algorithm: key.algorithm,
          fingerprint: key.fingerprint,
        }),
      );
      return tx.answer(toEnrolledKey(this.sealer, owner, row));
    });
  }
}

/** The key's row if they hold it already, nothing if they may enrol it, or why they may not. */
async function findOwn(
  tx: Transaction,
  principalId: string,
  { fingerprint, algorithm }: PublicKey,
): Promise<KeyRow | Refusal<'conflict'> | undefined> {
  const [known] = await tx.db.select().from(signingKeys).where(eq(signingKeys.fingerprint, fingerprint));
  if (!known) {
    const held = await tx.db.$count(
      signingKeys,
      and(eq(signingKeys.principalId, principalId), isNull(signingKeys.revokedAt)),
    );
    return held < mostKeys
      ? undefined
      : refuse('conflict', `A principal may have ${mostKeys} keys. Revoke one first.`);
  }
  if (known.principalId !== principalId)
    return refuse('conflict', 'That public key belongs to someone else.');
  if (known.revokedAt) return refuse('conflict', 'That key was revoked, which is for good. Make a new one.');
  return known.algorithm === algorithm
    ? known
    : refuse('conflict', `That key is enrolled as ${known.algorithm}.`);
}
