import { readFile } from 'node:fs/promises';
import { InputError, type JsonObject, isObject, tryParseJson } from '../../../core/index.js';

/** The format of history.ndjson and state.json. Each line of both carries it as `v`. */
const FORMAT_VERSION = 1;

/** Reads a file that has a JSON object on each line. A line that `isValid` refuses is counted as damaged. */
export async function readStored<T>(
  file: string,
  isValid: (record: JsonObject) => boolean,
): Promise<{ records: T[]; damaged: number }> {
  const text = await readFile(file, 'utf8').catch((error: NodeJS.ErrnoException) => {
    if (error.code === 'ENOENT') return '';
    const hint = 'Mend its permissions, or choose another --report-dir.';
    throw new InputError({
      code: 'history-unreadable',
      message: `Cannot read this (${error.code})`,
      place: { file },
      hint,
    });
  });
  const lines = text.split('\n').filter((line) => line.trim() !== '');
  const records = lines.flatMap((line) => {
    const value = tryParseJson(line.trim());
    if (!isObject(value)) return [];
    const { v: version, ...record } = value;
    if (typeof version === 'number' && version > FORMAT_VERSION) {
      throw new InputError({
        code: 'history-too-new',
        message: `This file has version ${version}, and this waybill reads up to version ${FORMAT_VERSION}`,
        place: { file },
        hint: 'Upgrade waybill, or choose another --report-dir.',
      });
    }
    return version === FORMAT_VERSION && isValid(record) ? [record as T] : [];
  });
  return { records, damaged: lines.length - records.length };
}

export function toLine(record: object): string {
  return `${JSON.stringify({ v: FORMAT_VERSION, ...record })}\n`;
}
