// Values that a refusal asks for, as far as they suit one place.
import { type Json, literalText, namesIn, toNumber } from '../../core/index.js';
import { declaredType, normalName, wordsOf } from '../../plan/index.js';
import type { Sampler } from '../../openapi/index.js';
import { type Schema, compilePattern } from '../../schema/index.js';
import { type Offer, type Refusal, quotes } from '../refusal/index.js';
import { type Slot, isNumber, isText, ownText } from './slots.js';

/** A value to try. The lower the cost, the sooner. */
export interface Guess {
  value: Json;
  cost: number;
  /** The server has listed it among the values that it takes. */
  isListed?: boolean;
}

const OFFER_COSTS = { listed: 0.2, quoted: 0.6, bare: 3.5 };
/** The last word of many refusals, and never a value. */
const VERDICTS = /^(found|exists?|(in)?valid|required|missing|empty|allowed|supported|provided|set|wrong|understood)$/i;
const MAX_LENGTH = 1000;
const MAX_ITEMS = 20;

/** The names of formats are the same in most languages. */
const FORMATS: [RegExp, Schema][] = [
  [/e-?mail/i, { format: 'email' }],
  [/\b[ug]uid/i, { format: 'uuid' }],
  [/\bur[il]\b/i, { format: 'uri' }],
  [/date.?time|timestamp|rfc.?3339|iso.?8601|(dd|02)'?T'?(hh|15)/i, { format: 'date-time' }],
  [/\bdat(e|um)\b|yyyy-mm-dd|2006-01-02/i, { format: 'date' }],
  [/base.?64/i, { format: 'byte' }],
  [/\bip(v4)?\b/i, { format: 'ipv4' }],
  [/\bipv6\b/i, { format: 'ipv6' }],
  [/host.?name|domain|fqdn/i, { format: 'hostname' }],
  [/phone|e\.164/i, { format: 'phone' }],
  [/colou?r/i, { format: 'color' }],
  [/\b(int(eger|32|64)?|atoi|num(ber|eric)|digits?)\b/i, { format: 'integer' }],
  [/\bjson\b|['"]\{['"]/i, { format: 'json' }],
  [/\bhex/i, { pattern: '^[0-9a-f]{32}$' }],
  [/sem(antic )?.?ver/i, { pattern: '^1\\.0\\.0$' }],
];
const PATTERN = /\^\S{1,200}\$|(?<=\s\/)\S*[[\\]\S*(?=\/(\s|$))|(?<=["'`])[^\s"'`]*\[[^\s"'`]+[}+*$](?=["'`])/g;
const DATE_LAYOUT = /\b(?=[ymd./-]*y{4})[ymd]{2,4}([./-]?[ymd]{2,4}){1,2}\b/i;

/** `fieldNames` are those of the whole request: a refusal quotes them too, and they are no values. */
export function hintedValues(slot: Slot, refusal: Refusal, sampler: Sampler, fieldNames: string[]): Guess[] {
  // "must be oak" offers its last word, and "example is unknown" does not.
  const mayBeBare =
    namesIn(refusal.message.text)(slot.name) &&
    slot.sent !== undefined &&
    !slot.isReference &&
    !quotes(refusal, slot.sent);
  const isValue = ({ text, kind }: Offer): boolean =>
    !fieldNames.includes(normalName(text)) &&
    (kind !== 'bare' || (mayBeBare && !VERDICTS.test(text) && !wordsOf(slot.name).includes(text.toLowerCase())));
  const offered = refusal.offers.filter(isValue).flatMap(({ text, kind }) => {
    const value = typedAs(slot, text);
    return value === undefined ? [] : { value, cost: OFFER_COSTS[kind], isListed: kind === 'listed' };
  });
  const formed = isText(slot) ? inFormats(slot, `${refusal.message.text} ${refusal.details}`, sampler) : [];
  const bounds = slot.isReference || refusal.status === 404 ? [] : refusal.numbers;
  // A refusal of a value that was not sent says little about its form.
  const doubt = slot.origin === 'unsent' ? 1 : 0;
  return [
    ...formed.map((guess) => ({ ...guess, cost: guess.cost + doubt })),
    ...inTurn(offered, 0.5),
    ...inTurn(
      bounds.flatMap((bound) => withinBound(slot, bound)),
      0.3,
    ),
  ];
}

/** Each costs a little more than the one before it. */
export function inTurn(guesses: Guess[], step: number): Guess[] {
  const cheapestFirst = guesses.toSorted((one, other) => one.cost - other.cost);
  return cheapestFirst.map((guess, index) => ({ ...guess, cost: guess.cost + index * step }));
}

/** A word from outside as a value of the slot's type, if it can be one. */
export function typedAs(slot: Slot, text: string): Json | undefined {
  if (isText(slot)) return literalText(text);
  if (isNumber(slot)) return /^-?\d+(\.\d+)?$/.test(text) ? toNumber(text) : undefined;
  const isBoolean = declaredType(slot.schema) === 'boolean' && /^(true|false)$/.test(text);
  return isBoolean ? text === 'true' : undefined;
}

function inFormats({ name }: Slot, text: string, sampler: Sampler): Guess[] {
  const patterns = (text.match(PATTERN) ?? []).filter((pattern) => compilePattern(pattern)).slice(0, 2);
  const formats = FORMATS.filter(([words]) => words.test(text)).map(([, schema]) => schema);
  const sample = (schema: Schema): string =>
    literalText(String(sampler.sample({ type: 'string', ...schema }, { direction: 'request', name })));
  const layout = DATE_LAYOUT.exec(text)?.[0];
  const date = layout?.replace(/y{4}/i, '2030').replace(/mm/i, '01').replace(/dd/i, '15');
  return [
    ...patterns.map((pattern) => ({ value: sample({ pattern: `^(?:${pattern})$` }), cost: 0 })),
    ...(date ? [{ value: date, cost: 0 }] : []),
    ...formats.map((schema, index) => ({ value: sample(schema), cost: 0.4 + index * 0.3 })),
  ];
}

/** A number in a refusal may bound a number or the length of a text, from either side, and may itself be outside. */
function withinBound(slot: Slot, bound: number): Guess[] {
  const { sent = '' } = slot;
  const size = isNumber(slot) ? Number(sent) : sent.length;
  if (isNumber(slot) && bound === size) return [];
  const sizes = [bound, bound + (bound < size ? -1 : 1)];
  if (isNumber(slot)) return sizes.map((value, index) => ({ value, cost: 0.3 + index * 0.2 }));
  const text = ownText(slot);
  if (!isText(slot) || text === undefined) return [];
  const lengths = sizes.filter(
    (length) => Number.isInteger(length) && length > 1 && length <= MAX_LENGTH && length !== size,
  );
  return lengths.map((length, index) => ({ value: resized(text, length), cost: 0.9 + index }));
}

/** `{{$unique}}` stays whole, and counts as the six letters that it becomes. */
function resized(template: string, length: number): string {
  const [head = '', tail] = template.split('{{$unique}}');
  if (tail === undefined) return head.padEnd(length, 'x').slice(0, length);
  const room = Math.max(length - 6 - tail.length, 0);
  return `${head.padEnd(room, 'x').slice(0, room)}{{$unique}}${tail}`;
}

/** For a list that is too short: as many items as a number in the refusal says. */
export function longerLists(slot: Slot, { numbers }: Refusal): Json[][] {
  const [item = null] = Array.isArray(slot.value) ? slot.value : [];
  const another = (index: number): Json => {
    if (index === 0 || slot.schema.enum || slot.isReference) return slot.schema.enum?.[index] ?? item;
    return typeof item === 'number' ? item + index : typeof item === 'string' ? `${item}${index + 1}` : item;
  };
  const lengths =
    item === null ? [] : numbers.filter((length) => Number.isInteger(length) && length > 1 && length <= MAX_ITEMS);
  return lengths.map((length) => Array.from({ length }, (_, index) => another(index)));
}
