import { type Refusal, refuse } from '@countersign/contracts';

export interface RowFault {
  line: number;
  /** The column, or `row` for the whole of it. */
  field: string;
  /** Reads on from the field's name. */
  message: string;
  value?: string | undefined;
}

const mostFaults = 100;
const longestValue = 80;

/** The sentence quotes no cell: for a governed import it is kept with the request, out of erasure's reach. */
export function refuseRows(faults: readonly RowFault[]): Refusal<'validation'> {
  const ordered = faults.toSorted((first, second) => first.line - second.line);
  const [sentence] = ordered.map(({ line, field, message }) => `Line ${line}: the ${field} ${message}`);
  const more = faults.length > 1 ? ` (and ${faults.length - 1} more)` : '';
  const errors = ordered.slice(0, mostFaults).map(({ line, field, message, value }) => ({
    line,
    field,
    message: value ? `${message}: ${JSON.stringify(value.slice(0, longestValue))}` : message,
  }));
  return refuse('validation', `${sentence}${more}. Nothing was imported.`, { errors });
}
