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
  let line = 1;
  try {
    parse(text, {
      record_delimiter: '\n',
      relax_column_count: true,
      trim: true,
      ...options,
      on_record: (record, { lines }) => {
        const cells = record.map(plainText);
        if (cells.some((cell) => cell !== '')) records.push({ line, cells });
        line = lines + 1;
        return null;
      },
    });
    return { records };
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    // A quote inside a bare cell, as in Robert "Bob" Smith, is only text.
    if (error.code === 'INVALID_OPENING_QUOTE') return readRecords(text, { ...options, relax_quotes: true });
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
