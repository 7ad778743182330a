import {
  type Answer,
  erasedName,
  fact,
  policy,
  type Principal,
  principalEvents,
  type Refusal,
} from '@countersign/contracts';
import { Answers, type Call, forgetAnswersAbout, Proposes, Sealer } from '@countersign/runtime';
import { Controller } from '@nestjs/common';
import { and, eq, isNotNull, or } from 'drizzle-orm';
import { revokeDelegations } from '../delegations/revoke-delegation.ts';
import { erased, isErased } from '../domain/edit.ts';
import type { Proposal } from '../governance/approval.ts';
import { revokeKeys } from '../keys/revoke-key.ts';
import { delegations, principals, signingKeys } from '../schema.ts';
import { refuseLastAdmin } from './edit-checks.ts';
import { type Amendment, Edits } from './edits.ts';
import { noSuchPrincipal } from './refusals.ts';
import type { Changing, Reading } from './rosters.ts';

type Erase = typeof policy.erasePrincipal;

/** Unlike a deactivation, it waits for approval: it destroys reasons and comments, and cannot be undone. */
@Controller()
export class ErasePrincipal {
  constructor(
    private readonly edits: Edits,
    private readonly sealer: Sealer,
  ) {}

  @Proposes(policy.erasePrincipal)
  propose(call: Call<Erase>): Promise<Proposal<Erase>> {
    return this.edits.propose(call, (reading) => draft(reading, call.input.id));
  }

  @Answers(policy.erasePrincipal)
  handle(call: Call<Erase>): Promise<Answer<Erase>> {
    return this.edits.apply(
      call,
      (reading) => draft(reading, call.input.id),
      async ({ person }, changing) => {
        if (!isErased(person)) await this.removeTraces(changing, person);
        return erased(person);
      },
    );
  }

  private async removeTraces({ tx, version }: Changing, { id, name }: Principal): Promise<void> {
    await tx.db.update(principals).set({ dataKey: null }).where(eq(principals.id, id));

    const theirKeys = eq(signingKeys.principalId, id);
    await revokeKeys(tx, theirKeys, version);
    await tx.db.update(signingKeys).set({ label: null, credentialId: null }).where(theirKeys);

    const given = eq(delegations.delegator, id);
    await revokeDelegations(tx, or(given, eq(delegations.to, id)), version);
    await tx.db
      .update(delegations)
      .set({ when: erasedName })
      .where(and(given, isNotNull(delegations.when)));

    // An import's report gives managers, and those who have no id yet, by name.
    await forgetAnswersAbout(tx, this.sealer, id, JSON.stringify(name));
    tx.emit(fact(principalEvents.erased, id, { directoryVersion: version }));
  }
}

async function draft(
  reading: Reading,
  id: string,
): Promise<(Amendment & { person: Principal }) | Refusal<'not-found' | 'conflict'>> {
  const person = await reading.roster.byId(id);
  if (!person) return noSuchPrincipal();
  const edits = isErased(person) ? [] : [{ before: person, after: erased(person) }];
  return (await refuseLastAdmin(reading, edits)) ?? { operation: 'erase', edits, person };
}
