// Reads and writes a file that a gate keeps in the user's repository.
import { existsSync } from 'node:fs';
import { mkdir } from 'node:fs/promises';
import { dirname, resolve } from 'node:path';
import writeFileAtomic from 'write-file-atomic';
import { type Source, checkSource, parseSource, readText } from '../../config/index.js';
import { InputError, type Json, isObject, stringifyJson } from '../../core/index.js';
import { toYaml } from '../yaml.js';
import { withComments } from './comments.js';

interface Format {
  version: number;
  /** The error for a file that is newer than `version`. */
  code: string;
  schema: object;
}

/** A file with nothing but comments has the value null, whatever its schema says. */
export async function readGateFile(file: string, cwd: string, { version, code, schema }: Format): Promise<Source> {
  const source = parseSource(file, await readText(file, cwd));
  const { value } = source;
  if (isObject(value) && typeof value.version === 'number' && value.version > version) {
    throw new InputError({
      code,
      message: `This file has version ${value.version}, and this waybill reads up to version ${version}.`,
      place: source.placeOf(['version']),
      hint: 'Use the version of waybill that wrote it.',
    });
  }
  const faults = value === null ? [] : await checkSource(source, schema);
  if (faults.length > 0) throw new InputError(...faults);
  return source;
}

/** As YAML if its name ends so, else as JSON, and with the comments that it had. Gives the text. */
export async function writeGateFile(file: string, cwd: string, document: object): Promise<string> {
  const path = resolve(cwd, file);
  const isYaml = /\.ya?ml$/i.test(file);
  const plain = isYaml ? toYaml(document) : `${stringifyJson(document as Json, 2)}\n`;
  const before = existsSync(path) ? await readText(file, cwd) : '';
  const text = withComments(file, before, plain, isYaml ? '#' : '//');
  await mkdir(dirname(path), { recursive: true });
  await writeFileAtomic(path, text);
  return text;
}

/** The key of a file's entry. It is normalised, because an editor may change the kind of a space or how an accent is encoded. */
export function entryKey(...names: string[]): string {
  return names.join('\0').normalize().replace(/\s+/g, ' ');
}

/** The schema of a map. In YAML, one whose last line was deleted is null. */
export const mapOf = (values: object): object => ({ type: ['object', 'null'], additionalProperties: values });
