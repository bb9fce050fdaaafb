// Reads and writes a file that a gate keeps in the user's repository.
import { mkdir } from 'node:fs/promises';
import { dirname, resolve } from 'node:path';
import writeFileAtomic from 'write-file-atomic';
import { type Source, parseSource, readText } from '../../config/index.js';
import { InputError, isObject } from '../../core/index.js';
import { toYaml } from '../yaml.js';

/** Refuses a file that is newer than `version`, with the error `code`. */
export async function readGateFile(
  file: string,
  cwd: string,
  { version, code }: { version: number; code: string },
): Promise<Source> {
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
  return source;
}

/** As YAML if its name ends so, else as JSON. */
export async function writeGateFile(file: string, cwd: string, document: object): Promise<void> {
  const text = /\.ya?ml$/i.test(file) ? toYaml(document) : `${JSON.stringify(document, null, 2)}\n`;
  const path = resolve(cwd, file);
  await mkdir(dirname(path), { recursive: true });
  await writeFileAtomic(path, text);
}
