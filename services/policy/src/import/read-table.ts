import { Refusal, refuse } from '@countersign/contracts';
import { type Column, columnHeaded, readRow, type Row } from '../domain/import/columns.ts';
import { refuseRows, type RowFault } from '../domain/import/row-fault.ts';
import { type CsvRecord, readRecords } from './records.ts';

export interface Table {
  rows: Row[];
  warnings: string[];
}

interface Header extends CsvRecord {
  delimiter: string;
  columns: (Column | undefined)[];
}

const delimiters = [',', ';', '\t', '|'];
const linesBeforeHeader = 50;
const mostRows = 10_000;

/** Finds the header, under any title, and reads each row below it. */
export function readTable(text: string): Table | Refusal<'validation'> {
  const header = findHeader(text);
  if (header instanceof Refusal) return header;
  // The title is blanked, since nothing in it need be CSV, and lines keep their numbers.
  const body = text
    .split('\n')
    .fill('', 0, header.line - 1)
    .join('\n');
  const { records, fault } = readRecords(body, { delimiter: header.delimiter });
  const below = records.filter(({ cells }) => !isHeaderAgain(cells, header));
  if (below.length > mostRows)
    return refuse('validation', `The file has more than ${mostRows} rows. Split it.`);

  const rows: Row[] = [];
  const faults = fault ? [fault] : [];
  for (const record of below) {
    const row = misshapen(record, header) ?? readRow(record.line, cellsOf(record, header));
    if (Array.isArray(row)) faults.push(...row);
    else rows.push(row);
  }
  if (faults.length > 0) return refuseRows(faults);
  if (rows.length === 0)
    return refuse('validation', `The file has no rows below its header on line ${header.line}.`);

  const ignored = header.cells.filter((heading, index) => heading !== '' && !header.columns[index]);
  return {
    rows,
    warnings: ignored.map(
      (heading) => `The column ${JSON.stringify(heading)} is not known, and was left out.`,
    ),
  };
}

/** Of the first lines under each delimiter, the one that heads the most columns. */
function findHeader(text: string): Header | Refusal<'validation'> {
  const candidates = delimiters.flatMap((delimiter) =>
    readRecords(text, { delimiter, to_line: linesBeforeHeader, relax_quotes: true, trim: false }).records.map(
      (record): Header => ({ ...record, delimiter, columns: record.cells.map(columnHeaded) }),
    ),
  );
  const known = ({ columns }: Header): number => columns.filter((column) => column !== undefined).length;
  const [header] = candidates
    .filter(({ columns }) => columns.includes('name'))
    .toSorted((a, b) => known(b) - known(a));
  if (!header) {
    return refuse(
      'validation',
      `No header with a "name" column is in the first ${linesBeforeHeader} lines of the file.`,
    );
  }
  const twice = header.columns.find((column, index) => column && header.columns.indexOf(column) !== index);
  if (!twice) return header;
  return refuseRows([{ line: header.line, field: 'header', message: `has two columns for the ${twice}` }]);
}

/** Files that were joined, or printed in pages, repeat it. */
function isHeaderAgain(cells: readonly string[], { columns }: Header): boolean {
  return columns.every((column, index) => !column || columnHeaded(cells[index] ?? '') === column);
}

function misshapen({ line, cells }: CsvRecord, header: Header): RowFault[] | undefined {
  const width = header.cells.findLastIndex((heading) => heading !== '') + 1;
  if (cells.slice(width).some((cell) => cell !== '')) {
    return [
      {
        line,
        field: 'row',
        message: 'has more cells than the header, so quote any cell that holds the separator',
      },
    ];
  }
  // A footer, or a file that was cut short, must not add a person or clear anyone's fields.
  if (cells.length < width)
    return [{ line, field: 'row', message: `has ${cells.length} of the header's ${width} cells` }];
  return undefined;
}

function cellsOf({ cells }: CsvRecord, { columns }: Header): Record<string, string> {
  return Object.fromEntries(
    columns.flatMap((column, index) => (column ? [[column, cells[index] ?? '']] : [])),
  );
}
