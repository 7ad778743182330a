import { type Answer, type Input, policy, type Principal, Refusal } from '@countersign/contracts';
import { Answers, type Call, Proposes } from '@countersign/runtime';
import { Controller } from '@nestjs/common';
import { changedFields, edited } from '../domain/edit.ts';
import type { Proposal } from '../governance/approval.ts';
import { refuseEdit, withManagerId } from './edit-checks.ts';
import { type Amendment, Edits } from './edits.ts';
import { noSuchPrincipal } from './refusals.ts';
import type { Reading } from './rosters.ts';

type Update = typeof policy.updatePrincipal;

@Controller()
export class UpdatePrincipal {
  constructor(private readonly edits: Edits) {}

  @Proposes(policy.updatePrincipal)
  propose(call: Call<Update>): Promise<Proposal<Update>> {
    return this.edits.propose(call, (reading) => draft(reading, call.input));
  }

  @Answers(policy.updatePrincipal)
  handle(call: Call<Update>): Promise<Answer<Update>> {
    return this.edits.apply(
      call,
      (reading) => draft(reading, call.input),
      ({ after }) => after,
    );
  }
}

async function draft(
  reading: Reading,
  input: Input<Update>,
): Promise<(Amendment & { after: Principal }) | Refusal<'not-found' | 'validation' | 'conflict'>> {
  const { roster } = reading;
  const before = await roster.byId(input.id);
  if (!before) return noSuchPrincipal();
  const fields = await withManagerId(roster, input, before);
  if (fields instanceof Refusal) return fields;
  const after = edited(before, fields);
  const edit = { before, after };
  if (changedFields(edit).length === 0) return { operation: 'update', edits: [], after };

  // A proposal names the manager who is replaced.
  if (before.manager !== null && before.manager !== after.manager) await roster.byId(before.manager);
  return (await refuseEdit(reading, edit)) ?? { operation: 'update', edits: [edit], after };
}
