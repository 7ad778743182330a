import { CsvError, type Options, parse } from 'csv-parse/sync';
import type { RowFault } from '../domain/import/row-fault.ts';

export interface CsvRecord {
  /** Where it begins, as an editor counts. */
  line: number;
  cells: string[];
}

/** The records with something in them, up to the first that cannot be read. */
export function readRecords(text: string, options: Options): { records: CsvRecord[]; fault?: RowFault } {
  const records: CsvRecord[] = [];
  /** The last line of the record before, less the empty lines that were skipped up to it. */
  let filledLines = 0;
  const lineAfter = (emptyLines: number): number => filledLines + emptyLines + 1;
  try {
    parse(text, {
      record_delimiter: '\n',
      relax_column_count: true,
      skip_empty_lines: true,
      trim: true,
      ...options,
      on_record: (record, { lines, empty_lines: emptyLines }) => {
        const cells = record.map(plainText);
        if (cells.some((cell) => cell !== '')) records.push({ line: lineAfter(emptyLines), cells });
        filledLines = lines - emptyLines;
        return null;
      },
    });
    return { records };
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    // A quote inside a bare cell, as in Robert "Bob" Smith, is only text.
    if (error.code === 'INVALID_OPENING_QUOTE') return readRecords(text, { ...options, relax_quotes: true });
    const line = lineAfter(Number(error.empty_lines));
    return {
      records,
      fault: { line, field: 'row', message: 'has a quote that is not closed where its cell ends' },
    };
  }
}

/** Without padding, or the wrapping with which exports keep a spreadsheet from reading text as a number or a formula. */
function plainText(cell: string): string {
  return cell
    .replaceAll(/[\u200B\uFEFF]/g, '')
    .trim()
    .replace(/^="(.*)"$/, '$1')
    .replace(/^'(?=[=+@\d-])/, '');
}
