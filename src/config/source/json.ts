import { printParseErrorCode, visit } from 'jsonc-parser';
import { InputError, type Json, type JsonObject, type Keys, toNumber, valueAt } from '../../core/index.js';
import { countKeys, outlineJson } from './json-outline.js';
import { MAX_DEPTH, type Outline, type Parsed, addChild, nearestPart, tooDeep } from './outline.js';

/** JSON, with comments and trailing commas allowed. */
export function parseJsonSource(file: string, text: string): Parsed {
  const fast = parseNatively(text);
  const { value, outline } = fast === undefined ? parseSlowly(file, text) : { value: fast, outline: outlineJson(text) };
  const spelling = (keys: Keys): string | undefined =>
    typeof valueAt(value, keys) === 'number' ? nearestPart(outline, keys).digits : undefined;
  return { value, outline: () => outline, spelling, hasOddKeys: fast === undefined };
}

/** The native parser's result, unless it refused the text, rounded an integer or let a repeated key pass. */
function parseNatively(text: string): Json | undefined {
  try {
    const value = JSON.parse(text) as Json;
    return keysInValue(value, 1) === countKeys(text) ? value : undefined;
  } catch {
    return undefined;
  }
}

/** NaN for a value that needs the slow parser. */
function keysInValue(value: Json, depth: number): number {
  if (typeof value === 'number') return Math.abs(value) > Number.MAX_SAFE_INTEGER ? NaN : 0;
  if (typeof value !== 'object' || value === null) return 0;
  if (depth > MAX_DEPTH) return NaN;
  const items = Array.isArray(value) ? value : Object.values(value);
  let count = Array.isArray(value) ? 0 : items.length;
  for (const item of items) count += keysInValue(item, depth + 1);
  return count;
}

function parseSlowly(file: string, text: string): { value: Json; outline: Outline } {
  const top = { value: [] as Json[], outline: { line: 1 } as Outline };
  const open: { value: Json[] | JsonObject; outline: Outline }[] = [];
  let key = '';
  let keyLine = 0;

  function add(value: Json, line: number): Outline {
    const parent = open.at(-1) ?? top;
    const outline = { line: (Array.isArray(parent.value) ? line : keyLine) + 1 };
    if (Array.isArray(parent.value)) {
      key = String(parent.value.length);
      parent.value.push(value);
    } else if (key !== '__proto__') parent.value[key] = value;
    else Object.defineProperty(parent.value, key, { value, enumerable: true, writable: true, configurable: true });
    addChild(parent.outline, key, outline);
    return outline;
  }

  function begin(value: Json[] | JsonObject, line: number): void {
    if (open.length >= MAX_DEPTH) throw tooDeep({ file, line: line + 1 });
    open.push({ value, outline: add(value, line) });
  }

  visit(
    text,
    {
      onObjectBegin: (_offset, _length, line) => begin({}, line),
      onArrayBegin: (_offset, _length, line) => begin([], line),
      onObjectEnd: () => void open.pop(),
      onArrayEnd: () => void open.pop(),
      onObjectProperty(name, _offset, _length, line) {
        key = name;
        keyLine = line;
      },
      onLiteralValue(value: Json, offset, length, line) {
        if (typeof value !== 'number') return void add(value, line);
        const digits = text.slice(offset, offset + length);
        add(toNumber(digits), line).digits = digits;
      },
      onError(error, offset, _length, line, column) {
        const reason = printParseErrorCode(error).replace(/\B[A-Z]/g, ' $&');
        throw new InputError({
          code: 'bad-json',
          message: `This is not valid JSON: ${reason.toLowerCase()} at column ${column + 1}.`,
          place: { file, line: line + 1 },
          hint: /^-?(NaN|Infinity)/.test(text.slice(offset))
            ? 'JSON has no NaN or Infinity. Leave the value out, or write null.'
            : 'Look for a missing comma, bracket or straight double quote here or on the line before.',
        });
      },
    },
    { allowTrailingComma: true },
  );
  return { value: top.value[0] ?? null, outline: nearestPart(top.outline, [0]) };
}
