import { z } from 'zod';
import { defineOperations } from '../core/operation.ts';
import { Base64, Id, Name } from '../core/values.ts';
import { Change } from './definitions.ts';

export const ImportReport = z
  .object({
    dryRun: z.boolean(),
    created: z.int(),
    updated: z.int(),
    unchanged: z.int(),
    items: z
      .array(
        z.object({
          line: z.int(),
          id: Id.nullable().describe('Null for someone whom a dry run would create.'),
          name: Name,
          outcome: z.enum(['created', 'updated']),
          changes: z.array(Change),
        }),
      )
      .describe('Each row that changes the directory.'),
    warnings: z
      .array(z.string())
      .describe('What was guessed or left out, such as a column with an unknown heading.'),
  })
  .meta({ id: 'ImportReport' });
export type ImportReport = z.output<typeof ImportReport>;

export const importOperations = defineOperations('policy', {
  importPrincipals: {
    summary: 'Add and update people from a CSV file of up to 256 KiB. Every row is applied, or none is.',
    access: 'admin',
    http: { method: 'POST', path: '/principals/import', upload: 'file' },
    input: z.strictObject({
      file: Base64,
      dryRun: z.boolean().default(false).describe('Report what would change, and change nothing.'),
      encoding: Name.optional().describe('Such as `windows-1250`. UTF-8, UTF-16 and Windows-1252 need none.'),
    }),
    output: ImportReport,
    refusals: ['conflict', 'unsatisfiable', 'too-large'],
    governed: 'countersign.principal.change',
  },
});
