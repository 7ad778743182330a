import {
  Email,
  foldCase,
  Name,
  Phone,
  PrincipalName,
  Refusal,
  Roles,
  validate,
} from '@countersign/contracts';
import { z } from 'zod';
import type { RowFault } from './row-fault.ts';

const EmployeeId = Name.refine(
  (id) => !/^\d([.,]\d+)?E\+\d+$/i.test(id),
  'was rounded by a spreadsheet, so format its column as text',
);

const optional = <Schema extends z.ZodType<string, string>>(schema: Schema) =>
  z
    .string()
    .transform((cell) => cell || null)
    .pipe(schema.nullable())
    .optional();

const splitRoles = (cell: string): string[] =>
  cell
    .split(/[,;|\n]/)
    .map((role) => role.trim())
    .filter((role) => role !== '');

/** An empty cell is null, which clears the field. A column that the file lacks is left out, which keeps it. */
const Cells = z.object({
  name: PrincipalName,
  email: optional(Email),
  roles: z.string().transform(splitRoles).pipe(Roles).optional(),
  manager: optional(z.string()),
  department: optional(Name),
  employeeId: optional(EmployeeId),
  displayName: optional(Name),
  phone: optional(
    z
      .string()
      .transform((cell) => cell.replaceAll(/[\s().-]/g, ''))
      .pipe(Phone),
  ),
});

export type Column = keyof z.output<typeof Cells>;
export type Row = z.output<typeof Cells> & { line: number };

/** Without case, spaces or punctuation. */
const headings: Record<Column, string[]> = {
  name: ['name', 'username', 'fullname', 'employeename'],
  email: ['email', 'emailaddress', 'mail', 'workemail'],
  roles: ['roles', 'role'],
  manager: ['manager', 'managername', 'manageremail', 'managerid', 'reportsto'],
  department: ['department', 'dept'],
  employeeId: ['employeeid', 'employeenumber', 'employeeno', 'staffid'],
  displayName: ['displayname'],
  phone: ['phone', 'phonenumber', 'mobile'],
};

export function columnHeaded(heading: string): Column | undefined {
  const bare = foldCase(heading).replaceAll(/[^\p{L}\p{N}]/gu, '');
  return Cells.keyof().options.find((column) => headings[column].includes(bare));
}

export function readRow(line: number, cells: Readonly<Record<string, string>>): Row | RowFault[] {
  const row = validate(Cells, cells);
  if (!(row instanceof Refusal)) return { line, ...row };
  return (row.facts.errors ?? []).map(({ field, message }) => ({
    line,
    field,
    message,
    value: cells[field],
  }));
}
