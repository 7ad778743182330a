import { invalid, Refusal, type RefusalCode } from '@countersign/contracts';
import { type Context, Directory, type ProposedChange } from '@countersign/runtime';
import { Injectable } from '@nestjs/common';
import { Catalogues } from '../definitions/catalogues.ts';
import { changedFields, type Edit, rolesGained } from '../domain/edit.ts';
import { type Member, refuseLockout } from '../domain/lockout.ts';
import { type DirectoryOperation, proposeEdits } from '../domain/proposals.ts';
import { type Approval, refuseUnapproved } from '../governance/approval.ts';
import { type Changing, type Reading, Rosters } from './rosters.ts';

/** What an admin's call does to the directory. Every edit in it changes something. */
export interface Amendment {
  operation: DirectoryOperation;
  edits: readonly Edit[];
}

/** Works out a call's amendment, and changes nothing. */
type Drafter<Why> = (reading: Reading) => Promise<Amendment | Why>;

/** Puts an admin's edits to their approvers. */
@Injectable()
export class Edits {
  constructor(
    private readonly rosters: Rosters,
    private readonly directory: Directory,
    private readonly catalogues: Catalogues,
  ) {}

  async propose<Code extends RefusalCode>(
    context: Context,
    draft: Drafter<Refusal<Code>>,
  ): Promise<ProposedChange | Refusal<Code | 'validation' | 'unsatisfiable'> | undefined> {
    const [{ entries }, catalogue] = await Promise.all([
      this.directory.of(context),
      this.catalogues.of(context),
    ]);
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
      const before = { catalogue, members: entries, now: reading.tx.now };
      const lockout = refuseLockout(before, { ...before, members: membersAfter(entries, edits) });
      return lockout ?? proposeEdits(operation, edits, reading.roster);
    });
  }
}

/** Saves the edits, unless they need an approval that the call lacks. */
export async function applyEdits(
  call: Approval,
  { roster, tenant, version }: Changing,
  amendment: Amendment,
): Promise<Refusal<'conflict'> | undefined> {
  const { operation, edits } = amendment;
  const currentVersion = (): string => proposeEdits(operation, edits, roster).replaces;
  const unapproved =
    (call.approved ?? needsApproval(amendment)) &&
    refuseUnapproved(call, tenant, 'countersign.principal.change', currentVersion);
  if (unapproved) return unapproved;
  await roster.save(edits, version);
  return undefined;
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

function membersAfter(members: readonly Member[], edits: readonly Edit[]): Member[] {
  const byId = new Map(members.map((member) => [member.id, member]));
  for (const { after } of edits) byId.set(after.id, { ...after, keys: byId.get(after.id)?.keys ?? [] });
  return [...byId.values()];
}
