// The `scripts` of a rule or a step, as text or from a file.
import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { readTextSync, shortPath } from '../config/index.js';
import {
  type Diagnostic,
  InputError,
  type Json,
  acorn,
  assignmentsIn,
  formatPlace,
  isObject,
  variablesReadIn,
} from '../core/index.js';
import type { UserScript } from '../model/index.js';
import type { EntryReader } from './entry-reader.js';
import { fileFault, pathBeside } from './local-files.js';
import { type Edits, SCRIPT_KEYS } from './types.js';

/** A script becomes the body of a function, which is not `async`: Newman's sandbox would not wait for it. */
const SYNTAX = { ecmaVersion: 'latest', allowReturnOutsideFunction: true, allowHashBang: false } as const;

export function toScripts(entry: EntryReader): Edits['scripts'] {
  const written = SCRIPT_KEYS.filter((key) => entry.text('scripts', key) !== undefined);
  if (written.length === 0) return undefined;
  return Object.fromEntries(written.map((key) => [key, toScript(entry.child('scripts').child(key))]));
}

function toScript(script: EntryReader): UserScript {
  const code = codeOf(script).trimEnd();
  return {
    code,
    file: script.text<string>('file'),
    sets: [...new Set(assignmentsIn(code).map(({ name }) => name))],
    reads: [...new Set(variablesReadIn(code))],
    writtenAt: { ...script.placeOf(), portableFile: script.portableFile },
  };
}

function codeOf(script: EntryReader): string {
  const file = fileOf(script);
  if (file === undefined) return script.text<string>() ?? '';
  const { cwd = '', mayLackFiles } = script.source;
  return mayLackFiles && !existsSync(resolve(cwd, file)) ? '' : readTextSync(file, cwd);
}

/** As it is shown in a message. */
function fileOf({ source, text }: EntryReader): string | undefined {
  const written = text<string>('file');
  return written === undefined ? undefined : shortPath(pathBeside(source, written), source.cwd ?? '');
}

/** A value of another kind than text or `{ file }` is the schema's to refuse. */
export function scriptFaults(script: EntryReader): Diagnostic[] {
  const value = script.text<Json>();
  const written = isObject(value) ? value.file : value;
  if (typeof written !== 'string' || written === '') return [];
  const fault = isObject(value) ? fileFault(script.source, written) : pathAsCodeFault(written);
  if (fault) return [{ ...fault, place: script.placeOf('file') }];
  try {
    acorn().parse(codeOf(script), SYNTAX);
    return [];
  } catch (error) {
    return error instanceof InputError ? error.diagnostics : [syntaxFault(script, error as AcornError)];
  }
}

/** `scripts/sign.js` is valid JavaScript: a division. */
function pathAsCodeFault(code: string): Diagnostic | undefined {
  if (!/^[\w./\\-]+\.[cm]?js$/.test(code)) return undefined;
  return { code: 'invalid-script', message: `"${code}" is a path, not a script.`, hint: `Write { file: ${code} }.` };
}

interface AcornError extends Error {
  loc: { line: number };
}

function syntaxFault(script: EntryReader, { message, loc: { line } }: AcornError): Diagnostic {
  const cause = message.replace(/ \(\d+:\d+\)$/, '');
  const file = fileOf(script);
  const code = 'invalid-script';
  if (file === undefined) {
    return { code, message: `Line ${line} of this script is not valid JavaScript: ${cause}.`, place: script.placeOf() };
  }
  const hint = `It is the script of ${formatPlace(script.placeOf())}.`;
  return { code, message: `This is not valid JavaScript: ${cause}.`, place: { file, line }, hint };
}
