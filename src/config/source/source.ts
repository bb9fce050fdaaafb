import { type Diagnostic, InputError, type Json, type Keys, type Place, valueAt } from '../../core/index.js';
import { download, isUrl, parseUrl, publicName } from '../download.js';
import { readText } from '../text.js';
import { parseJsonSource } from './json.js';
import { type Outline, type Parsed, lineAt, nearestPart } from './outline.js';
import { MAP_AS_KEY } from './yaml-outline.js';
import { parseYamlSource } from './yaml.js';

/** A JSON or YAML document that can tell where its parts stand. */
export interface Source {
  /** A path as the user gave it, or a URL without its credentials and query. */
  name: string;
  /** `null` for a file with nothing but comments. */
  value: Json;
  /** The place of `keys`, or of the nearest part above that exists. */
  placeOf(keys: Keys): Place;
  /** A scalar as it was typed: `1.10`, where the value is 1.1. */
  writtenAt(keys: Keys): string | undefined;
}

interface ParseOptions {
  /** Takes the flaws that leave a document readable, which are errors otherwise. Unknown YAML tags pass too. */
  forgive?: (flaw: Diagnostic, keys: Keys) => void;
}

export async function readSource(
  location: string,
  options: { cwd: string; headers?: Record<string, string> },
): Promise<Source> {
  if (!isUrl(location)) return parseSource(location, await readText(location, options.cwd));
  const { url, access } = parseUrl(location, options.headers);
  return parseSource(publicName(url), (await download(url, access)).text);
}

export function parseSource(name: string, text: string, { forgive }: ParseOptions = {}): Source {
  const { value, outline, spelling, hasOddKeys } = parse(name, text, forgive !== undefined);
  for (const [flaw, keys] of hasOddKeys ? oddKeys(name, outline(), []) : []) {
    if (!forgive) throw new InputError(flaw);
    forgive(flaw, keys);
  }
  return {
    name,
    value,
    placeOf: (keys) => ({ file: name, line: nearestPart(outline(), keys).line }),
    writtenAt(keys) {
      const found = valueAt(value, keys);
      if (found === undefined || (typeof found === 'object' && found !== null)) return undefined;
      return spelling(keys) ?? String(found);
    },
  };
}

function parse(file: string, text: string, anyTag: boolean): Parsed {
  if (/^\s*<(!doctype|!--|\?xml|(html|head|body|title|meta|script|div|h1|pre|br|p|a)[\s>])/i.test(text)) {
    throw new InputError({
      code: 'not-json-or-yaml',
      message: 'This is an HTML or XML page, not JSON or YAML.',
      place: { file },
      hint: 'It may be a login page, or a page that displays the document. Use the raw document.',
    });
  }
  const conflict = text.search(/^<{7} /m);
  if (conflict >= 0) {
    throw new InputError({
      code: 'merge-conflict',
      message: 'The file holds an unresolved merge conflict.',
      place: { file, line: lineAt(text, conflict) },
      hint: 'Keep one side and remove the markers.',
    });
  }
  if (/^\s*([{[]|\/[/*])/.test(text)) {
    try {
      return parseJsonSource(file, text);
    } catch (error) {
      // YAML reads some broken JSON as something else, so it gets only what cannot be meant as JSON.
      const mayBeYaml = /\.ya?ml$/i.test(file) || (!/\.json$/i.test(file) && /^[\s{[]*[\w'$]/.test(text));
      if (!mayBeYaml || /^\s*\//.test(text)) throw error;
    }
  }
  return parseYamlSource(file, text, anyTag);
}

function* oddKeys(file: string, { children }: Outline, way: Keys, seen = new Set()): Generator<[Diagnostic, Keys]> {
  if (!children || seen.has(children)) return;
  seen.add(children);
  for (const [key, child] of children) {
    const place = { file, line: child.line };
    const keys = [...way, key];
    if (key === MAP_AS_KEY) {
      const hint = 'Put quotes around a value that starts with {{.';
      yield [{ code: 'unquoted-braces', message: 'YAML reads {{…}} as a map inside a map.', place, hint }, keys];
    } else if (child.replaces !== undefined) {
      const message = `The key "${key}" is repeated, and hides the one on line ${child.replaces}.`;
      yield [{ code: 'duplicate-key', message, place, hint: 'Join the two, or remove one.' }, keys];
    }
    yield* oddKeys(file, child, keys, seen);
  }
}
