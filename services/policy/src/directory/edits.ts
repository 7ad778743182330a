import { invalid, Refusal, type RefusalCode } from '@countersign/contracts';
import { type Context, Directory, type ProposedChange } from '@countersign/runtime';
import { Injectable } from '@nestjs/common';
import { Catalogues } from '../definitions/catalogues.ts';
import { changedFields, type Edit, rolesGained } from '../domain/edit.ts';
import { type Constitution, refuseLockout } from '../domain/lockout.ts';
import { type DirectoryOperation, proposeEdits } from '../domain/proposals.ts';
import { type Approval, refuseUnapproved } from '../governance/approval.ts';
import { type Changing, type Reading, Rosters } from './rosters.ts';

/** What an admin's call does to the directory. Every edit in it changes something. */
export interface Amendment {
  operation: DirectoryOperation;
  edits: readonly Edit[];
}

/** Works out a call's amendment, and changes nothing. */
type Draft<Drafted, Code extends RefusalCode> = (reading: Reading) => Promise<Drafted | Refusal<Code>>;

/** The way by which an admin's edits reach the directory: at once, or after approval. */
@Injectable()
export class Edits {
  constructor(
    private readonly rosters: Rosters,
    private readonly directory: Directory,
    private readonly catalogues: Catalogues,
  ) {}

  async propose<Code extends RefusalCode>(
    context: Context,
    draft: Draft<Amendment, Code>,
  ): Promise<ProposedChange | Refusal<Code | 'validation' | 'unsatisfiable'> | undefined> {
    const constitution = await this.constitutionOf(context);
    return this.rosters.read(context, async (reading) => {
      const amendment = await draft(reading);
      if (amendment instanceof Refusal) return amendment;
      if (!needsApproval(amendment)) return undefined;
      const { operation, edits } = amendment;
      // It would wait with the rest, and leave someone at work whom the admin believes shut out.
      if (operation === 'update' && edits.some(deactivates)) {
        return invalid(
          'active',
          'takes effect at once, and the other changes need approval: send them apart',
        );
      }
      return refuseLockoutBy(edits, constitution) ?? proposeEdits(operation, edits, reading.roster);
    });
  }

  /** Drafts again under the tenant's lock, saves the edits, and answers with what `finish` gives. */
  async apply<Drafted extends Amendment, Code extends RefusalCode, Output>(
    call: Context & Approval,
    draft: Draft<Drafted, Code>,
    finish: (drafted: Drafted, changing: Changing) => Output | Promise<Output>,
  ): Promise<Output | Refusal<Code | 'conflict' | 'unsatisfiable'>> {
    // Two approved changes may each be safe alone, and not together.
    const constitution = call.approved && (await this.constitutionOf(call));
    return this.rosters.change(call, async (changing) => {
      const { tx, roster, tenant, version } = changing;
      const drafted = await draft(changing);
      if (drafted instanceof Refusal) return drafted;
      const { operation, edits } = drafted;
      if (constitution || needsApproval(drafted)) {
        const currentVersion = (): string => proposeEdits(operation, edits, roster).replaces;
        const refusal =
          refuseUnapproved(call, tenant, 'countersign.principal.change', currentVersion) ??
          (constitution && refuseLockoutBy(edits, constitution));
        if (refusal) return refusal;
      }
      await roster.save(edits, version);
      return tx.answer(await finish(drafted, changing));
    });
  }

  private async constitutionOf(context: Context): Promise<Constitution> {
    const [{ entries }, catalogue] = await Promise.all([
      this.directory.of(context),
      this.catalogues.of(context),
    ]);
    return { catalogue, members: entries, now: new Date() };
  }
}

function needsApproval({ operation, edits }: Amendment): boolean {
  return edits.some((edit) => operation !== 'update' || !onlyShutsOut(edit));
}

function deactivates({ before, after }: Edit): boolean {
  return before?.active === true && !after.active;
}

/** Losing a role can lift a `deny` or shrink a quorum, so it skips approval only with a deactivation. */
function onlyShutsOut(edit: Edit): boolean {
  const touchesOnlyAccess = changedFields(edit).every((field) => field === 'active' || field === 'roles');
  return deactivates(edit) && touchesOnlyAccess && rolesGained(edit).length === 0;
}

function refuseLockoutBy(edits: readonly Edit[], before: Constitution): Refusal<'unsatisfiable'> | undefined {
  const byId = new Map(before.members.map((member) => [member.id, member]));
  for (const { after } of edits) byId.set(after.id, { ...after, keys: byId.get(after.id)?.keys ?? [] });
  return refuseLockout(before, { ...before, members: [...byId.values()] });
}
