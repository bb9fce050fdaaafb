import { basename } from 'node:path';
import { parse } from 'dotenv';
import { InputError, type Json, type Place, isObject } from '../core/index.js';
import { isUrl } from './download.js';
import { type Source, parseSource, readSource } from './source/index.js';
import { readText } from './text.js';

export interface EnvironmentFile {
  name: string;
  variables: { key: string; value: Json; secret: boolean; place: Place }[];
}

/** Postman's export of an environment or of globals, or a .env file. The content tells which. */
export async function readEnvironmentFile(location: string, cwd: string): Promise<EnvironmentFile> {
  if (isUrl(location)) return fromPostman(await readSource(location, { cwd }));
  const text = await readText(location, cwd);
  const isPostman = /\.json$/i.test(location) || text.trimStart().startsWith('{');
  return isPostman ? fromPostman(parseSource(location, text)) : fromDotenv(location, text);
}

function invalid(message: string, place: Place, hint?: string): InputError {
  return new InputError({ code: 'environment-invalid', message, place, hint });
}

function fromPostman(source: Source): EnvironmentFile {
  const root = isObject(source.value) ? source.value : {};
  // The Postman API wraps what the app exports bare.
  const wrapper = ['environment', 'globals'].filter((key) => isObject(root[key])).slice(0, 1);
  const environment = wrapper[0] ? root[wrapper[0]] : root;
  if (!isObject(environment) || !Array.isArray(environment.values)) {
    const hint = 'Export the environment from Postman, or write NAME=value lines in a .env file.';
    throw invalid('This is not a Postman environment: it has no list of "values"', { file: source.name }, hint);
  }
  const variables = environment.values.flatMap((entry, index) => {
    const place = source.placeOf([...wrapper, 'values', index]);
    if (!isObject(entry) || typeof entry.key !== 'string') throw invalid('This variable has no "key"', place);
    if (entry.key === '' || containsWord(entry.enabled, 'false') || containsWord(entry.disabled, 'true')) return [];
    return [{ key: entry.key, value: entry.value ?? '', secret: containsWord(entry.type, 'secret'), place }];
  });
  return { name: typeof environment.name === 'string' ? environment.name : basename(source.name), variables };
}

/** Matches loosely, in any case or Unicode form, because a secret whose `type` is not recognised would be printed. */
function containsWord(value: Json | undefined, word: string): boolean {
  return typeof value !== 'object' && String(value).normalize('NFKC').toLowerCase().includes(word);
}

/** One assignment, whose quoted value may span lines, or else one line of anything. */
const STATEMENT =
  /^[^\S\n]*(?:(?:export[^\S\n]+)?([\w.-]+)(?:[^\S\n]*=|:[^\S\n])[^\S\n]*((["'`])(?:\\\3|(?!\3)[^])*\3(?=[^\S\n]*(?:#|$)))?)?(.*)$/gm;

/** dotenv skips what it cannot read. Here that is an error, which does not quote the line: it may be a secret. */
function fromDotenv(file: string, text: string): EnvironmentFile {
  const variables: EnvironmentFile['variables'] = [];
  let line = 1;
  for (const [statement, key, quoted, , rest = ''] of text.matchAll(STATEMENT)) {
    const place = { file, line };
    line += statement.split('\n').length;
    if (key === undefined && /^(#|$)/.test(rest)) continue;
    if (key === undefined) throw invalid('This line is not NAME=value', place);
    if (quoted === undefined && /^(["'`])(?!.*\1)/.test(rest))
      throw invalid(`The quote of ${key} is not closed`, place);
    variables.push({ key, value: parse(`value=${quoted ?? rest}`).value ?? '', secret: false, place });
  }
  const baseUrl = variables.findLast(({ key }) => key === 'BASE_URL');
  return { name: basename(file), variables: baseUrl ? [{ ...baseUrl, key: 'baseUrl' }, ...variables] : variables };
}
