// Newman reads its files late, and goes on without some that it cannot read. Here they are checked first.
import { readFile } from 'node:fs/promises';
import { CsvError, parse } from 'csv-parse/sync';
import { parseSource, readText } from '../config/index.js';
import { InputError, isObject } from '../core/index.js';
import type { DataRow, NewmanOptions } from './types.js';

const FILE_FLAGS = {
  sslClientCert: '--ssl-client-cert',
  sslClientKey: '--ssl-client-key',
  sslClientCertList: '--ssl-client-cert-list',
  sslExtraCaCerts: '--ssl-extra-ca-certs',
  cookieJar: '--cookie-jar',
} as const;

export async function checkFiles(options: NewmanOptions): Promise<void> {
  for (const [option, flag] of Object.entries(FILE_FLAGS)) {
    const file = options[option as keyof typeof FILE_FLAGS];
    if (file === undefined) continue;
    await readFile(file).catch(({ code }: NodeJS.ErrnoException) => {
      const message = `The file of ${flag} cannot be read (${code}).`;
      throw new InputError({ code: 'option-file-unreadable', message, place: { file }, hint: 'Check the path.' });
    });
  }
}

export async function readRows({ iterationData: file, workingDir = '.' }: NewmanOptions): Promise<DataRow[]> {
  if (typeof file !== 'string') return file ?? [];
  const text = await readText(file, workingDir);
  const isJson = /\.json$/i.test(file) || (!/\.csv$/i.test(file) && /^\s*[[{]/.test(text));
  const rows: unknown = isJson ? parseSource(file, text).value : parseCsv(file, text);
  if (Array.isArray(rows) && rows.length > 0 && rows.every(isObject)) return rows;
  throw badData('The data file holds no list of rows.', file);
}

function parseCsv(file: string, text: string): DataRow[] {
  // Spreadsheets in many countries save with another delimiter, and Excel may name it in a line of its own.
  const [declaration, declared] = /^sep=(.)\n/i.exec(text) ?? [];
  const header = text
    .trimStart()
    .replace(/\n.*/s, '')
    .replace(/"[^"]*"/g, '');
  try {
    return parse<DataRow>(text, {
      delimiter: declared ?? [',', ';', '\t', '|'].find((mark) => header.includes(mark)) ?? ',',
      from_line: declaration ? 2 : 1,
      skip_records_with_empty_values: true,
      columns: true,
      trim: true,
      relax_quotes: true,
      relax_column_count_less: true,
      on_record: (row, { lines }) => withoutUnnamed(row, file, lines),
      skip_empty_lines: true,
      // As in Newman, a bare number is a number. One that would not read back the same, like 007, stays text.
      cast: (value, { quoting }) =>
        !quoting && /\d/.test(value) && `${Number(value)}` === value ? Number(value) : value,
    });
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    throw badData(`The data file is not valid CSV (${error.code}).`, file, Number(error.lines) || undefined);
  }
}

/** A value in a column without a name means that the first line is a title, not a header. */
function withoutUnnamed({ '': unnamed = '', ...row }: DataRow, file: string, line: number): DataRow {
  if (unnamed !== '') throw badData('This row has a value in a column without a name.', file, line);
  return row;
}

function badData(message: string, file: string, line?: number): InputError {
  const hint = 'Give a JSON array of objects, or CSV with a line of names and at least one row.';
  return new InputError({ code: 'data-file-invalid', message, place: { file, line }, hint });
}
