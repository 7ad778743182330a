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
const emptyRow = /^[\s,;|]*$/;
const linesBeforeHeader = 50;
const mostRows = 10_000;

/** Finds the header, under any title, and reads each row below it. */
export function readTable(text: string): Table | Refusal<'validation'> {
  const header = findHeader(text);
  if (header instanceof Refusal) return header;
  // Blanked and not dropped, so that lines keep their numbers. Nothing in a title need be CSV.
  const lines = text
    .split('\n')
    .map((line, index) => (index + 1 < header.line || emptyRow.test(line) ? '' : line));
  if (lines.filter((line) => line !== '').length > mostRows + 1) {
    return refuse('validation', `The file has more than ${mostRows} rows. Split it.`);
  }
  const { records, fault } = readRecords(lines.join('\n'), { delimiter: header.delimiter });
  const below = records.filter(({ cells }) => !isHeaderAgain(cells, header));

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

  return { rows, warnings: doubtsAbout(below, header) };
}

function doubtsAbout(records: readonly CsvRecord[], { cells: headings, columns }: Header): string[] {
  const ignored = headings.filter((heading, index) => heading !== '' && !columns[index]);
  const isBare = ({ cells }: CsvRecord): boolean => cells.filter((cell) => cell !== '').length === 1;
  const last = records.at(-1);
  const footer = last && isBare(last) && !records.every(isBare) ? [last] : [];
  return [
    ...ignored.map((heading) => `The column ${JSON.stringify(heading)} is not known, and was left out.`),
    ...footer.map(({ line }) => `Line ${line} has only a name. If it is a total or a note, remove it.`),
  ];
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
  // Excel drops empty cells from the end of some rows, but one cell alone is more likely a footer.
  if (cells.length === 1 && width > 1)
    return [{ line, field: 'row', message: 'has no separator, unlike the header' }];
  return undefined;
}

function cellsOf({ cells }: CsvRecord, { columns }: Header): Record<string, string> {
  return Object.fromEntries(
    columns.flatMap((column, index) => (column ? [[column, cells[index] ?? '']] : [])),
  );
}
