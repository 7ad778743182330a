import { foldCase, type Principal, type Refusal } from '@countersign/contracts';
import { changedFields, type Edit, edited, newPrincipal } from '../edit.ts';
import type { Row } from './columns.ts';
import { Finder, identifierOf, identifiers, keyOf } from './identifiers.ts';
import { linkManagers, type RowEdit } from './managers.ts';
import { refuseRows, type RowFault } from './row-fault.ts';

/** The edits that bring a directory in line with a file's rows. People who are not in the file are left alone. */
export function planImport(
  rows: readonly Row[],
  directory: readonly Principal[],
  newId: () => string,
): RowEdit[] | Refusal<'validation'> {
  const finder = new Finder(directory);
  const faults = repeatsIn(rows);
  const edits = new Map<string, RowEdit>();
  for (const row of rows) {
    const matches = finder.find(row);
    const [before] = matches;
    const earlier = before && edits.get(before.id);
    const message = earlier
      ? `is about the same person as line ${earlier.row.line}`
      : whyNoMatch(row, matches);
    if (message) faults.push({ line: row.line, field: 'row', message, value: row.name });
    const edit = editFor(row, before, newId);
    if (!earlier) edits.set(edit.after.id, { ...edit, row });
  }
  // Who manages whom means little until it is clear who is who.
  if (faults.length > 0) return refuseRows(faults);

  const linked = linkManagers([...edits.values()], directory);
  if (linked.faults.length > 0) return refuseRows(linked.faults);
  return linked.edits.filter((edit) => changedFields(edit).length > 0);
}

function repeatsIn(rows: readonly Row[]): RowFault[] {
  const firstLines = new Map<string, number>();
  return rows.flatMap(({ line, ...row }) =>
    identifiers.flatMap((field) => {
      const value = row[field];
      if (!value) return [];
      const first = firstLines.get(keyOf(field, value));
      if (first === undefined) firstLines.set(keyOf(field, value), line);
      return first === undefined ? [] : [{ line, field, message: `repeats that of line ${first}`, value }];
    }),
  );
}

/** A row must not hand one person's roles and keys to another who shares a name. */
function whyNoMatch(row: Row, [match, other]: readonly Principal[]): string | undefined {
  if (!match) return undefined;
  if (other) return 'has the name, e-mail or employee id of two different principals';
  if (match.kind !== 'human') return 'names an agent or a service, and a file holds only people';
  const employeeId = identifierOf(match, 'employeeId');
  if (employeeId && row.employeeId && foldCase(employeeId) !== foldCase(row.employeeId)) {
    return 'has the name or e-mail of someone with another employee id';
  }
  return undefined;
}

function editFor(row: Row, before: Principal | undefined, newId: () => string): Edit {
  const base = before ?? newPrincipal(newId(), row.name);
  const attributes = { ...base.attributes };
  for (const attribute of ['department', 'employeeId'] as const) {
    const value = row[attribute];
    if (value === null) delete attributes[attribute];
    else if (value !== undefined) attributes[attribute] = value;
  }
  const { email = base.email, displayName = base.displayName, phone = base.phone, roles = base.roles } = row;
  const isSameRoles = new Set(roles.map(foldCase)).symmetricDifference(new Set(base.roles)).size === 0;
  const fields = {
    name: respelt(base.name, row.name),
    email: base.email && email ? respelt(base.email, email) : email,
    roles: isSameRoles ? base.roles : roles,
  };
  return { before, after: edited(base, { ...fields, displayName, phone, attributes }) };
}

/** An export in capitals does not rename anyone. */
function respelt(stored: string, given: string): string {
  return foldCase(stored) === foldCase(given) ? stored : given;
}
