import yaml from 'js-yaml';
import { InputError, type Json, type Keys, type Place, valueAt } from '../../core/index.js';
import { MEGABYTE } from '../text.js';
import { MAX_DEPTH, type Outline, type Parsed, lineAt, nearestPart, once, tooDeep } from './outline.js';
import { MAP_AS_KEY, outlineYaml } from './yaml-outline.js';
import { ANY_TAG, CORE, SpelledScalar } from './yaml-schema.js';

const MAX_EXPANDED = 32 * MEGABYTE;
const MAX_GROWTH = 10;
const MAX_MERGED_KEYS = 1_000_000;
/** What each value adds to the size of the document, beyond its text. */
const VALUE_BYTES = 8;
/** Spaces that do not indent: they become part of the key, and move it to another level. */
const FALSE_INDENT = /^ *[\u00a0\u2000-\u200b\u202f\u3000\ufeff]/m;
const FALSE_INDENT_HINT = 'Indent with plain spaces. Text copied from a web page often has no-break spaces.';

export function parseYamlSource(file: string, text: string, anyTag: boolean): Parsed {
  // The parser's own depth limit only guards its stack; `unwrapAndMeasure` enforces `MAX_DEPTH`.
  const options = { schema: anyTag ? ANY_TAG : CORE, maxDepth: MAX_DEPTH + 3, maxTotalMergeKeys: MAX_MERGED_KEYS };
  let hasRepeats = false;

  function load(more?: yaml.LoadOptions): unknown[] {
    try {
      return yaml.loadAll(text, null, { ...options, json: hasRepeats, ...more });
    } catch (error) {
      if (!(error instanceof yaml.YAMLException)) throw error;
      if (error.reason !== 'duplicated mapping key') throw syntaxError(file, text, error);
      hasRepeats = true;
      return load(more);
    }
  }

  const documents = load().filter((document) => document !== null);
  const outline = once(() => outlineYaml(text, (listener) => load({ listener })));
  if (documents.length > 1) {
    const start = text.split('\n').findIndex((line, index) => index >= outline().line && /^(---|\.\.\.)/.test(line));
    throw new InputError({
      code: 'several-documents',
      message: 'A second YAML document starts here.',
      place: { file, line: start + 1 },
      hint: 'Keep one document in a file.',
    });
  }
  const { spellings, hasMapAsKey } = unwrapAndMeasure(documents, file, text, outline);
  const spelling = (keys: Keys): string | undefined => {
    const path = [0, ...keys];
    return spellings.get(valueAt(documents as Json, path.slice(0, -1)))?.get(String(path.at(-1)));
  };
  return { value: (documents[0] ?? null) as Json, outline, spelling, hasOddKeys: hasRepeats || hasMapAsKey };
}

interface Extent {
  bytes: number;
  depth: number;
}

/** Replaces each `SpelledScalar` by its value, and measures the document as if its aliases were written out. */
function unwrapAndMeasure(documents: unknown[], file: string, text: string, outline: () => Outline) {
  const spellings = new Map<unknown, Map<string, string>>();
  const extents = new Map<object, Extent | 'open'>();
  const limit = Math.max(MAX_EXPANDED, text.length * MAX_GROWTH);
  const path: string[] = [];
  const place = () => ({ file, line: nearestPart(outline(), path.slice(1)).line });
  let hasMapAsKey = false;

  function checkIndent(key: string): void {
    if (text.includes(`"${key}"`) || text.includes(`'${key}'`)) return;
    const { line } = nearestPart(outline(), [...path.slice(1), key]);
    const message = 'This line is indented with an invisible character that is not a space.';
    throw new InputError({ code: 'bad-yaml', message, place: { file, line }, hint: FALSE_INDENT_HINT });
  }

  function measure(holder: Record<string, unknown>): Extent {
    const known = extents.get(holder);
    if (known === 'open') {
      const message = 'This alias stands inside its own anchor, so the document has no end.';
      throw new InputError({ code: 'alias-cycle', message, place: place(), hint: 'Use $ref for a recursive schema.' });
    }
    if (path.length + (known?.depth ?? 0) > MAX_DEPTH) throw tooDeep(place());
    if (known) return known;
    extents.set(holder, 'open');
    const extent = { bytes: 0, depth: 0 };
    for (const key of Object.keys(holder)) {
      const item = holder[key];
      hasMapAsKey ||= key === MAP_AS_KEY;
      if (key.charCodeAt(0) > 127 && FALSE_INDENT.test(key)) checkIndent(key);
      extent.bytes += VALUE_BYTES + key.length + (typeof item === 'string' ? item.length : 0);
      if (item instanceof SpelledScalar) {
        holder[key] = item.value;
        spellings.set(holder, (spellings.get(holder) ?? new Map<string, string>()).set(key, item.text));
      } else if (typeof item === 'object' && item !== null) {
        path.push(key);
        const inner = measure(item as Record<string, unknown>);
        path.pop();
        extent.bytes += inner.bytes;
        extent.depth = Math.max(extent.depth, inner.depth + 1);
      }
    }
    if (extent.bytes > limit) throw tooManyAliases(place(), `${Math.round(limit / MEGABYTE)} MB`);
    extents.set(holder, extent);
    return extent;
  }

  measure(documents as unknown as Record<string, unknown>);
  return { spellings, hasMapAsKey };
}

function tooManyAliases(place: Place, limit: string): InputError {
  const message = `YAML aliases expand the document beyond the limit of ${limit}.`;
  return new InputError({ code: 'alias-expansion', message, place, hint: 'Use $ref for parts that repeat.' });
}

function syntaxError(file: string, text: string, { reason, mark }: yaml.YAMLException): InputError {
  const line = Math.min(mark.line + 1, lineAt(text, text.trimEnd().length));
  const place = { file, line };
  if (reason.includes('maxDepth')) return tooDeep(place);
  if (reason.includes('maxTotalMergeKeys')) return tooManyAliases(place, `${MAX_MERGED_KEYS} merged keys`);
  const near = text.split('\n', line).slice(-3).join('\n');
  const hint = HINTS.find(([sign]) => sign.test(near))?.[1] ?? 'Check the indentation, quotes and brackets up to here.';
  return new InputError({ code: 'bad-yaml', message: `This is not valid YAML: ${reason}.`, place, hint });
}

const HINTS: [RegExp, string][] = [
  [FALSE_INDENT, FALSE_INDENT_HINT],
  [/[:-]\u00a0/, 'A no-break space follows a colon or a dash. Type a plain space there.'],
  [/^```/m, 'Remove the ``` lines of Markdown around the document.'],
  [/^ *\t/m, 'Indent with spaces: YAML allows no tabs there.'],
  [/[:-] +\{\{/, 'Put quotes around a value that starts with {{.'],
  [/[:-] +[*@`%!]/, 'Put quotes around a value that starts with *, @, `, % or !.'],
  [/: +[^\s"'{[].*: /, 'Put quotes around a value that holds a colon.'],
];
