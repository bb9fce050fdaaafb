import { bodyKind, isObject, toNumber } from '../../core/index.js';
import { type Schema, compilePattern } from '../../schema/index.js';
import type { Node } from '../documents/index.js';
import { readType } from './types.js';
import { dataOf, exampleValue, typedValue } from './values.js';

/** Reads one keyword. `owner` is the schema that holds it. */
type PlainReader = (part: Node, owner: Node) => Schema | undefined;

export function ignored(part: Node, expected: string): undefined {
  if (part.exists) part.warn({ code: 'bad-keyword', message: `"${part.key}" must be ${expected}, and is ignored.` });
}

const number: PlainReader = (part) => {
  const { value, key } = part;
  if (typeof value === 'boolean' && key.startsWith('exclusive')) return undefined;
  const amount = typeof value === 'object' || typeof value === 'boolean' || value === '' ? NaN : Number(value);
  if (key.endsWith('imum')) {
    return Number.isFinite(amount) ? { [key]: toNumber(String(value)) } : ignored(part, 'a number');
  }
  if (key === 'multipleOf') return amount > 0 && amount < Infinity ? { [key]: amount } : ignored(part, 'above zero');
  return Number.isInteger(amount) && amount >= 0 ? { [key]: amount } : ignored(part, 'a whole number');
};

const flag: PlainReader = (part) => (part.isTrue ? { [part.key.replace('x-', '')]: true } : undefined);

const text: PlainReader = ({ key }, owner) => {
  const value = owner.optional(key).text;
  return value === undefined ? undefined : { [key]: value };
};

const required: PlainReader = (part) => {
  // `required: true` is about the parameter or the property that has this schema, and is read there.
  if (typeof part.value === 'boolean' || part.isTrue || part.value === 'false') return undefined;
  const names = [...new Set(part.follow().texts())];
  return names.length > 0 ? { required: names } : undefined;
};

const examples: PlainReader = (_, owner) => {
  const many = owner.optional('examples');
  const listed = isObject(many.value) ? many.names.map((name) => dataOf(many.optional(name))) : many.items();
  const values = [owner.at('example'), owner.at('x-example'), ...listed]
    .map((example) => (example.exists ? exampleValue(example, owner) : undefined))
    .filter((value) => value !== undefined);
  return values.length > 0 ? { examples: values } : undefined;
};

const enumeration: PlainReader = (part, owner) => {
  const list = part.follow();
  if (!Array.isArray(list.value) || list.value.length === 0) return ignored(list, 'a list of values');
  return { enum: list.items().map((item) => typedValue(item, owner)) };
};

const pattern: PlainReader = (part) => {
  const source = part.text === undefined ? ignored(part, 'text, in quotes') : readPattern(part.text, part);
  return source === undefined ? undefined : { pattern: source };
};

/** OpenAPI 3.1's way to describe a file. These only annotate, so the formats are ones that shape a sample and check nothing. */
const content: PlainReader = (_, owner) => {
  if (owner.at('format').exists) return undefined;
  const encoding = owner.at('contentEncoding').text ?? 'binary';
  if (encoding === 'base64') return { format: 'base64' };
  const contentMediaType = owner.at('contentMediaType').text ?? '';
  if (encoding === 'binary' && bodyKind(contentMediaType) === 'json') return { contentMediaType };
  const isBinary = encoding === 'binary' && bodyKind(contentMediaType) === 'binary';
  return isBinary ? { format: 'binary' } : undefined;
};

const NODE_TYPES = { attribute: /^attribute$/, wrapped: /^element$/, text: /^(text|cdata)$/, bare: /^none$/ };

const xml: PlainReader = (part) => {
  const texts = ['name', 'prefix', 'namespace'].map((key) => [key, part.at(key).text]);
  const nodeType = part.at('x-text').isTrue ? 'text' : (part.at('nodeType').text ?? '');
  const flags = Object.entries(NODE_TYPES).map(([key, types]) => [key, part.at(key).isTrue || types.test(nodeType)]);
  const given = [...texts, ...flags].filter(([, value]) => value);
  return given.length > 0 ? { xml: Object.fromEntries(given) } : undefined;
};

/** The keywords that hold no schema. */
export const PLAIN_KEYWORDS: [string, PlainReader][] = [
  ['type', (part) => readType(part.follow())],
  ['minimum maximum exclusiveMinimum exclusiveMaximum multipleOf minLength maxLength', number],
  ['minItems maxItems minContains maxContains minProperties maxProperties', number],
  ['nullable x-nullable readOnly writeOnly deprecated uniqueItems', flag],
  ['title description format', text],
  ['required', required],
  ['example examples x-example', examples],
  ['enum', enumeration],
  ['const', (part, owner) => ({ const: typedValue(part, owner) })],
  ['default', (part, owner) => ({ default: typedValue(part, owner) })],
  ['pattern', pattern],
  ['xml', xml],
  ['contentEncoding contentMediaType', content],
];

/** A pattern, or nothing if JavaScript has no way to read it. */
export function readPattern(written: string, node: Node): string | undefined {
  if (compilePattern(written)) return written;
  node.warn({ code: 'bad-pattern', message: `The pattern ${written} is not valid in JavaScript, and is not checked.` });
  return undefined;
}
