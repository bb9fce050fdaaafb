import { readFile } from 'node:fs/promises';
import { InputError, type JsonObject, isObject, tryParseJson } from '../../../core/index.js';
import { HISTORY_VERSION } from '../types.js';

/** The lines of a file of the monitor's, each an object with its version. Those that `isWhole` refuses are only counted. */
export async function readStored<T>(
  file: string,
  isWhole: (entry: JsonObject) => boolean,
): Promise<{ entries: T[]; damaged: number }> {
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
  const entries = lines.flatMap((line) => {
    const value = tryParseJson(line.trim());
    if (!isObject(value)) return [];
    const { v: version, ...entry } = value;
    if (typeof version === 'number' && version > HISTORY_VERSION) {
      throw new InputError({
        code: 'history-too-new',
        message: `This file has version ${version}, and this waybill reads up to version ${HISTORY_VERSION}`,
        place: { file },
        hint: 'Upgrade waybill, or choose another --report-dir.',
      });
    }
    return version === HISTORY_VERSION && isWhole(entry) ? [entry as T] : [];
  });
  return { entries, damaged: lines.length - entries.length };
}

export function toLine(entry: object): string {
  return `${JSON.stringify({ v: HISTORY_VERSION, ...entry })}\n`;
}
