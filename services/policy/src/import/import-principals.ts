import {
  type Answer,
  type ImportReport,
  type Input,
  limits,
  policy,
  Refusal,
  refuse,
} from '@countersign/contracts';
import { Answers, type Call, newId, Proposes } from '@countersign/runtime';
import { Controller } from '@nestjs/common';
import { refuseLastAdmin } from '../directory/edit-checks.ts';
import { Edits } from '../directory/edits.ts';
import { type Reading, Rosters } from '../directory/rosters.ts';
import { changesIn } from '../domain/edit.ts';
import type { RowEdit } from '../domain/import/managers.ts';
import { planImport } from '../domain/import/plan-import.ts';
import type { Proposal } from '../governance/approval.ts';
import { decodeFile } from './decode-file.ts';
import { readTable, type Table } from './read-table.ts';

type Import = typeof policy.importPrincipals;

@Controller()
export class ImportPrincipals {
  constructor(
    private readonly rosters: Rosters,
    private readonly edits: Edits,
  ) {}

  @Proposes(policy.importPrincipals)
  async propose(call: Call<Import>): Promise<Proposal<Import>> {
    if (call.input.dryRun) return undefined;
    const table = tableIn(call.input);
    if (table instanceof Refusal) return table;
    const proposal = await this.edits.propose(call, (reading) => draft(reading, table));
    if (
      proposal instanceof Refusal ||
      Buffer.byteLength(JSON.stringify(proposal ?? null)) < limits.bodyBytes
    ) {
      return proposal;
    }
    return refuse(
      'too-large',
      'Approvers must see every change, and these do not fit in one request. Split the file.',
    );
  }

  @Answers(policy.importPrincipals)
  async handle(call: Call<Import>): Promise<Answer<Import>> {
    const table = tableIn(call.input);
    if (table instanceof Refusal) return table;
    if (call.input.dryRun) {
      return this.rosters.read(call, async (reading) => {
        const drafted = await draft(reading, table);
        return drafted instanceof Refusal ? drafted : report(reading, table, drafted.edits, true);
      });
    }
    return this.edits.apply(
      call,
      (reading) => draft(reading, table),
      ({ edits }, changing) => report(changing, table, edits, false),
    );
  }
}

function tableIn({ file, encoding }: Input<Import>): Table | Refusal<'validation'> {
  const decoded = decodeFile(Buffer.from(file, 'base64'), encoding);
  if (decoded instanceof Refusal) return decoded;
  const table = readTable(decoded.text);
  return table instanceof Refusal ? table : { ...table, warnings: [...decoded.warnings, ...table.warnings] };
}

async function draft(
  reading: Reading,
  { rows }: Table,
): Promise<{ operation: 'import'; edits: RowEdit[] } | Refusal<'validation' | 'conflict'>> {
  const edits = planImport(rows, await reading.roster.select(), newId);
  if (edits instanceof Refusal) return edits;
  return (await refuseLastAdmin(reading, edits)) ?? { operation: 'import', edits };
}

function report(
  { roster }: Reading,
  { rows, warnings }: Table,
  edits: readonly RowEdit[],
  dryRun: boolean,
): ImportReport {
  const newNames = new Map(edits.map(({ after }) => [after.id, after.name]));
  const nameOf = (id: string): string => newNames.get(id) ?? roster.nameOf(id) ?? id;
  const items = edits.map((edit) => ({
    line: edit.row.line,
    id: dryRun && !edit.before ? null : edit.after.id,
    name: edit.after.name,
    outcome: edit.before ? ('updated' as const) : ('created' as const),
    changes: changesIn(edit, nameOf),
  }));
  const updated = edits.filter(({ before }) => before).length;
  return {
    dryRun,
    created: edits.length - updated,
    updated,
    unchanged: rows.length - edits.length,
    items,
    warnings,
  };
}
