import { CsvError, parse } from 'csv-parse/sync';
import { likelyMeant } from '../errors.js';

const COLUMNS = ['name', 'display_name', 'email', 'roles', 'notification_preference', 'manager'] as const;
export type Column = (typeof COLUMNS)[number];

/** Headings match by their letters alone, so `Display Name` and `E-mail` need no entry. */
const COLUMN_BY_HEADING = new Map<string, Column>([
  ...COLUMNS.map((column) => [letters(column), column] as const),
  ['username', 'name'],
  ['emailaddress', 'email'],
  ['mail', 'email'],
  ['role', 'roles'],
]);

const DELIMITERS = [',', ';', '\t', '|'];
const MOST_LINES_ABOVE_HEADER = 20;

export interface Problem {
  line: number;
  message: string;
}

export interface Table {
  columns: Column[];
  ignoredColumns: string[];
  rows: { line: number; cells: Partial<Record<Column, string>> }[];
  problems: Problem[];
}

interface CsvRecord {
  line: number;
  cells: string[];
}

interface Header extends CsvRecord {
  delimiter: string;
}

/** Finds the header and the delimiter, and gives each row below by column. */
export function readTable(text: string): Table {
  const lines = text.split(/\r*\n|\r/);
  const header = findHeader(lines);
  if (!header) {
    const message = `There is no header with a "name" column. The first line should read: ${COLUMNS.join(',')}`;
    return { columns: [], ignoredColumns: [], rows: [], problems: [{ line: 1, message }] };
  }
  const columns = header.cells.map(columnOf);
  const { records, problems } = readRecords(lines.slice(header.line).join('\n'), header.delimiter, header.line + 1);
  const rows: Table['rows'] = [];
  for (const { line, cells } of records) {
    const isHeaderAgain =
      cells.every((cell, index) => letters(cell) === letters(header.cells[index] ?? '')) && cells.some(columnOf);
    if (isHeaderAgain || cells.every((cell) => !cell.trim())) continue;
    const message = wrongWidth(cells, header);
    if (message) problems.push({ line, message });
    else rows.push({ line, cells: Object.fromEntries(columns.flatMap((name, i) => (name ? [[name, cells[i]]] : []))) });
  }
  return {
    columns: columns.filter((column) => column !== undefined),
    ignoredColumns: header.cells.filter((heading) => heading && !columnOf(heading)),
    rows,
    problems: [...headerProblems(header), ...problems],
  };
}

function findHeader(lines: string[]): Header | undefined {
  const candidates = lines
    .slice(0, MOST_LINES_ABOVE_HEADER + 1)
    .flatMap((text, index) =>
      DELIMITERS.flatMap((delimiter) =>
        readRecords(text, delimiter, index + 1).records.map((record) => ({ ...record, delimiter })),
      ),
    );
  const known = ({ cells }: Header): number => new Set(cells.map(columnOf).filter(Boolean)).size;
  return candidates
    .filter(({ cells }) => cells.some((cell) => columnOf(cell) === 'name'))
    .sort((a, b) => known(b) - known(a) || a.line - b.line || b.cells.length - a.cells.length)[0];
}

function readRecords(text: string, delimiter: string, line: number): { records: CsvRecord[]; problems: Problem[] } {
  const records: CsvRecord[] = [];
  let next = line;
  try {
    parse(text, {
      delimiter,
      record_delimiter: '\n',
      relax_column_count: true,
      relax_quotes: true,
      trim: true,
      on_record(cells, { lines }) {
        records.push({ line: next, cells });
        next = line + lines;
        return null;
      },
    });
    return { records, problems: [] };
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    const message = 'A quotation mark is not closed, or has text after it. The lines below were not read.';
    return { records, problems: [{ line: next, message }] };
  }
}

function headerProblems({ line, cells }: Header): Problem[] {
  const columns = cells.map(columnOf);
  return cells.flatMap((heading, index) => {
    const column = columns[index];
    if (column) return columns.indexOf(column) < index ? [{ line, message: `There are two "${column}" columns.` }] : [];
    // A misspelt column that was merely ignored would leave everybody without an address or a role.
    const absent = COLUMNS.filter((candidate) => !columns.includes(candidate));
    const meant = likelyMeant(heading, absent) ?? absent.find((candidate) => isAnagram(heading, candidate));
    return meant ? [{ line, message: `There is no column "${heading}". Did you mean "${meant}"?` }] : [];
  });
}

/** Empty cells may be left off the end of a row. A single cell, though, is a note or has another delimiter. */
function wrongWidth(cells: string[], header: Header): string | undefined {
  const width = header.cells.findLastIndex(Boolean) + 1;
  const used = cells.findLastIndex(Boolean) + 1;
  const delimiter = JSON.stringify(header.delimiter);
  if (used > width) {
    return `This row has ${used} cells, and the header has ${width}. Put quotation marks round a value with ${delimiter} in it.`;
  }
  if (cells.length === 1 && width > 1) return `This row has no ${delimiter} in it, and the header has ${width} cells.`;
  return undefined;
}

function columnOf(heading: string): Column | undefined {
  return COLUMN_BY_HEADING.get(letters(heading));
}

function letters(heading: string): string {
  return heading.toLowerCase().replace(/[^\p{L}\p{N}]/gu, '');
}

function isAnagram(a: string, b: string): boolean {
  return [...letters(a)].sort().join() === [...letters(b)].sort().join();
}
