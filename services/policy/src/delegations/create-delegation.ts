import {
  type Answer,
  delegationEvents,
  fact,
  invalid,
  invalidFields,
  policy,
  Refusal,
  refuse,
} from '@countersign/contracts';
import { delegationFaults } from '@countersign/planner';
import { digestOf } from '@countersign/proofs';
import { Answers, type Call, newId, type Transaction } from '@countersign/runtime';
import { Controller } from '@nestjs/common';
import { nobodyAt } from '../directory/refusals.ts';
import type { Roster } from '../directory/roster.ts';
import { markChanged, Rosters } from '../directory/rosters.ts';
import { closesCycle } from '../domain/delegation-cycle.ts';
import { delegations } from '../schema.ts';
import { type DelegationRow, isLive, toRecord } from './delegation-rows.ts';

/** Each is tried on every vote that its delegator could cast. */
const mostLive = 20;
const lastYear = 9999;

type Creation = Call<typeof policy.createDelegation>;

@Controller()
export class CreateDelegation {
  constructor(private readonly rosters: Rosters) {}

  @Answers(policy.createDelegation)
  async handle(call: Creation): Promise<Answer<typeof policy.createDelegation>> {
    if (call.caller.kind !== 'human') return refuse('forbidden', 'Only humans have a vote to delegate.');
    const { actions, when = null } = call.input;
    const scope = { actions: actions === undefined ? null : [actions].flat(), when };
    const faults = delegationFaults(scope);
    if (faults.length > 0) return invalidFields(faults);

    return this.rosters.change(call, async ({ tx, roster, version: directoryVersion }) => {
      const row = await proposed(tx, roster, call, scope);
      if (row instanceof Refusal) return row;
      const conflict = await refuseConflict(tx, row);
      if (conflict) return conflict;

      await tx.db.insert(delegations).values(row);
      await markChanged(tx, row.delegator, directoryVersion);
      const record = toRecord(row, tx.now);
      const { id, delegator, to, follow, from, until } = record;
      const scopeDigest = digestOf(scope);
      tx.emit(
        fact(delegationEvents.created, id, {
          delegator,
          to,
          follow,
          from,
          until,
          scopeDigest,
          directoryVersion,
        }),
      );
      return tx.answer(record);
    });
  }
}

async function proposed(
  tx: Transaction,
  roster: Roster,
  { caller, input }: Creation,
  scope: Pick<DelegationRow, 'actions' | 'when'>,
): Promise<DelegationRow | Refusal<'validation'>> {
  // A delegation never reaches back to votes that were cast before it was made.
  const from = input.from && new Date(input.from) > tx.now ? new Date(input.from) : tx.now;
  const until = new Date(input.until);
  if (until <= from)
    return invalid('until', until <= tx.now ? 'must be in the future' : 'must be after from');
  if (until.getUTCFullYear() > lastYear)
    return invalid('until', `must be no later than the year ${lastYear}`);

  const delegate = await roster.find(input.to);
  if (!delegate) return nobodyAt('to');
  if (delegate.id === caller.id) return invalid('to', 'must be someone other than the caller');
  if (delegate.kind !== 'human' || !delegate.active) return invalid('to', 'must be an active human');

  return {
    tenantId: tx.tenantId,
    id: newId(),
    delegator: caller.id,
    to: delegate.id,
    from,
    until,
    ...scope,
    follow: input.follow,
    createdAt: tx.now,
    revokedAt: null,
  };
}

async function refuseConflict(tx: Transaction, row: DelegationRow): Promise<Refusal<'conflict'> | undefined> {
  const { delegator, to, from, until } = delegations;
  const live = await tx.db.select({ delegator, to, from, until }).from(delegations).where(isLive(tx.now));
  if (live.filter((link) => link.delegator === row.delegator).length >= mostLive) {
    return refuse(
      'conflict',
      `A person may have ${mostLive} delegations that have not ended. Revoke one first.`,
    );
  }
  if (!closesCycle(row, live)) return undefined;
  return refuse(
    'conflict',
    'That would make a cycle: in this window, delegations lead from them back to you.',
    {
      errors: [{ field: 'to', message: 'makes a cycle' }],
    },
  );
}
