import { type Answer, type Input, policy, Refusal } from '@countersign/contracts';
import { Answers, type Call, newId, Proposes } from '@countersign/runtime';
import { Controller } from '@nestjs/common';
import { type Edit, newPrincipal } from '../domain/edit.ts';
import type { Proposal } from '../governance/approval.ts';
import { refuseEdit, withManagerId } from './edit-checks.ts';
import { Edits } from './edits.ts';
import type { Reading } from './rosters.ts';

type Create = typeof policy.createPrincipal;

@Controller()
export class CreatePrincipal {
  constructor(private readonly edits: Edits) {}

  @Proposes(policy.createPrincipal)
  propose(call: Call<Create>): Promise<Proposal<Create>> {
    return this.edits.propose(call, (reading) => draft(reading, call.input));
  }

  @Answers(policy.createPrincipal)
  handle(call: Call<Create>): Promise<Answer<Create>> {
    return this.edits.apply(
      call,
      (reading) => draft(reading, call.input),
      ({ edits: [{ after }] }) => after,
    );
  }
}

async function draft(
  reading: Reading,
  input: Input<Create>,
): Promise<{ operation: 'create'; edits: [Edit] } | Refusal<'validation' | 'conflict'>> {
  const fields = await withManagerId(reading.roster, input);
  if (fields instanceof Refusal) return fields;
  const edit = { before: undefined, after: newPrincipal(newId(), input.name, fields) };
  return (await refuseEdit(reading, edit)) ?? { operation: 'create', edits: [edit] };
}
