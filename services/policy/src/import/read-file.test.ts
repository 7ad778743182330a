import { Refusal } from '@countersign/contracts';
import { expect, test } from 'vitest';
import { decodeFile } from './decode-file.ts';
import { readTable, type Table } from './read-table.ts';

function read(file: string | Buffer, encoding?: string): Table | Refusal {
  const decoded = decodeFile(Buffer.from(file), encoding);
  return decoded instanceof Refusal ? decoded : readTable(decoded.text);
}

const people = (file: string | Buffer, encoding?: string) => {
  const table = read(file, encoding);
  return table instanceof Refusal ? table.detail : table.rows.map(({ line: _line, ...row }) => row);
};

const clean =
  'name,email,roles,manager,department,employee id\nZoë Müller,zoe@example.com,"ops, legal",007,R&D,\nÉric,,,,Études,007\n';
const expected = [
  {
    name: 'Zoë Müller',
    email: 'zoe@example.com',
    roles: ['ops', 'legal'],
    manager: '007',
    department: 'R&D',
    employeeId: null,
  },
  { name: 'Éric', email: null, roles: [], manager: null, department: 'Études', employeeId: '007' },
];
const separatedBy = (delimiter: string) => clean.replaceAll(/,(?! )/g, delimiter);
const utf16 = (text: string) => Buffer.from(text, 'utf16le');

test.each<[string, string | Buffer]>([
  ['nothing unusual', clean],
  ['a byte-order mark', `\uFEFF${clean}`],
  ['UTF-16 and tabs', utf16(`\uFEFF${separatedBy('\t')}`)],
  ['big-endian UTF-16', utf16(`\uFEFF${clean}`).swap16()],
  ['UTF-16 without a mark', utf16(clean)],
  ['Windows-1252', Buffer.from(clean, 'latin1')],
  ['decomposed accents', clean.normalize('NFD')],
  ['semicolons', separatedBy(';').replaceAll('"', '')],
  ["Excel's sep line", `sep=|\n${separatedBy('|')}`],
  ['Windows line endings and Ctrl-Z', `${clean.replaceAll('\n', '\r\n')}\u001A`],
  ['old Mac line endings', clean.replaceAll('\n', '\r')],
  ['a title', `Staff of "Acme", by name;;\nName\n\n${separatedBy(';')}`],
  ['empty rows', clean.replaceAll('\n', '\n,,,,,\n\n  \n')],
  ['no cells after the last full one', clean.replace('R&D,', 'R&D')],
  ['empty columns on either side', clean.replaceAll(/^(.+)$/gm, ',$1,,')],
  ['spaces after the commas', separatedBy(' , ')],
  [
    'other headings in capitals',
    clean.replace(/^.*/, 'FULL NAME,E-Mail Address,Role,Reports to,Dept.,Employee_No'),
  ],
  ['its header again', clean.replace('Éric', `${clean.split('\n')[0]}\nÉric`)],
  ['numbers kept as text', clean.replace(',007,', `,'007,`).replace(',007\n', ',="007"\n')],
])('a file with %s reads like a clean one', (_, file) => {
  expect(people(file)).toEqual(expected);
});

test('Windows-1252 has its own punctuation, and the guess is reported', () => {
  expect(decodeFile(Buffer.from('name\nO\u0092Neil \u0080', 'latin1'), undefined)).toEqual({
    text: 'name\nO’Neil €',
    warnings: [expect.stringMatching(/Windows-1252.*line 2/)],
  });
});

test('another code page is refused until it is named', () => {
  const cyrillic = Buffer.concat([Buffer.from('name\n'), Buffer.from('c8e2e0ed', 'hex')]);
  expect(people(cyrillic)).toContain('line 2 does not read as Windows-1252');
  expect(people(cyrillic, 'windows-1251')).toEqual([{ name: 'Иван' }]);
  expect(people(cyrillic, 'utf-8')).toContain('is not that of the file');
  expect(people(cyrillic, 'klingon')).toContain('is not a known encoding');
});

test('a last row with only a name is imported, with a warning that it may be a footer', () => {
  expect(read(`${clean}Total,,,,,`)).toMatchObject({
    rows: { length: 3 },
    warnings: [expect.stringContaining('Line 4 has only a name')],
  });
});

test('a column that is not known is reported, and a quote inside a bare cell is text', () => {
  expect(read('Name,Rolse,Mobile\nRobert "Bob" Smith,x,+44 (20) 7946-0123')).toEqual({
    rows: [{ line: 2, name: 'Robert "Bob" Smith', phone: '+442079460123' }],
    warnings: [expect.stringContaining('"Rolse"')],
  });
});

test.each<[string | Buffer, string]>([
  ['', 'No header with a "name" column'],
  ['ann,ann@example.com', 'No header with a "name" column'],
  ['Title\nname,email\n', 'no rows below its header on line 2'],
  ['name,email,mail\nann,,', 'Line 1: the header has two columns for the email'],
  [
    'Title\r\n\r\nname,roles,email\r\nann,"a\r\nb",\r\n\r\nbob,,bob',
    'Line 7: the email must be an e-mail address',
  ],
  ['name,email\n,ann@example.com', 'Line 2: the name must not be empty'],
  ['name,roles\nann,ops,legal', 'Line 2: the row has more cells than the header'],
  ['name,roles\nann,ops\n1 row', 'Line 3: the row has no separator'],
  ['name,roles\nann,ops\n\n"bob,ops\n\ncyd,ops', 'Line 4: the row has a quote that is not closed'],
  ['name,employee id\nann,1.23E+11', 'Line 2: the employeeId was rounded by a spreadsheet'],
  [Buffer.concat([Buffer.from('name\nZoë\n'), Buffer.from('Éric', 'latin1')]), 'not UTF-8 throughout'],
  [Buffer.from('PK\u0003\u0004'), 'is a workbook'],
  ['--x\r\nContent-Disposition: form-data; name="file"\r\n\r\nname\nann\r\n--x--', 'not as a form'],
  ['name\nann\0', 'NUL'],
  [`name\n${'a\n'.repeat(10_001)}`, 'more than 10000 rows'],
])('bad file %# is refused with its cause', (file, cause) => {
  expect(people(file)).toContain(cause);
});
