import type { Principal } from '@countersign/contracts';
import type { Edit } from '../edit.ts';
import type { Row } from './columns.ts';
import { Finder } from './identifiers.ts';
import type { RowFault } from './row-fault.ts';

export interface RowEdit extends Edit {
  row: Row;
}

/** Looks each manager up in the directory as the file leaves it, so that the order of rows does not matter. */
export function linkManagers(
  unlinked: readonly RowEdit[],
  directory: readonly Principal[],
): { edits: RowEdit[]; faults: RowFault[] } {
  const everyone = new Map(
    [...directory, ...unlinked.map(({ after }) => after)].map((each) => [each.id, each]),
  );
  const finder = new Finder(everyone.values());
  const faults: RowFault[] = [];
  const fault = ({ line, manager }: Row, message: string): void => {
    faults.push({ line, field: 'manager', message, value: manager ?? undefined });
  };

  const edits = unlinked.map((edit) => {
    const { manager: given } = edit.row;
    if (given === undefined) return edit;
    const [manager, other] = finder.find({ name: given, email: given, employeeId: given });
    if (given !== null && !manager)
      fault(edit.row, 'is not the name, e-mail or employee id of anyone here or in the directory');
    if (other) fault(edit.row, 'could be either of two people');
    return { ...edit, after: { ...edit.after, manager: manager?.id ?? null } };
  });

  for (const { after } of edits) everyone.set(after.id, after);
  const circular = inCycles(everyone);
  for (const { row, after } of edits) {
    if (after.manager === after.id) fault(row, 'is the person themselves, so leave it empty');
    else if (circular.has(after.id)) fault(row, 'makes a cycle of managers');
  }
  return { edits, faults };
}

/** Visits each principal once. */
function inCycles(everyone: ReadonlyMap<string, Principal>): Set<string> {
  const visited = new Set<string>();
  const circular = new Set<string>();
  for (const start of everyone.keys()) {
    const line: string[] = [];
    let id: string | null = start;
    for (; id !== null && !visited.has(id); id = everyone.get(id)?.manager ?? null) {
      visited.add(id);
      line.push(id);
    }
    const loopStart = id === null ? -1 : line.indexOf(id);
    if (loopStart >= 0) for (const member of line.slice(loopStart)) circular.add(member);
  }
  return circular;
}
