import { type Json, type JsonObject, isObject, tryParseJson } from './json.js';
import { shorten } from './terminal.js';

const MAX_LENGTH = 500;
const MAX_DEPTH = 6;

const SAYS = /^(error_?)?(messages?|msg|detail|description|reason|title|text|default_?message)$|^error$/i;
const LISTS = /^(error|errors|details|issues|violations|data|non_field_errors)$|^(error|invalid|field|validation)./i;
const NAMES = /^(field(_?name)?|param(eter)?|property(_?path)?|pointer|loc|source|(instance|data)_?path)$/i;
/** These name a field only inside a list of errors: at the top they are the request's path or the error's class. */
const NAMES_IN_A_LIST = /^(path|name|key)$/;

export interface ServerMessage {
  /** One line, empty if the server said nothing. */
  text: string;
  /** The fields that the reply lists as wrong, as it spells them: `title`, `body.lines.0.sku`, `/owner/id`. */
  fields: string[];
}

interface Remark {
  text: string;
  field?: string;
}

/** What an error reply says, whichever of the usual shapes it has. */
export function serverMessage(body: string): ServerMessage {
  const json = tryParseJson(body);
  const remarks = json === undefined ? [] : remarksIn(json, 0);
  const said = new Set(remarks.map(({ text, field }) => (field ? `${field}: ${text}` : text)));
  const text = said.size > 0 ? [...said].join('; ') : json === undefined ? withoutMarkup(body) : body;
  return {
    text: shorten(text.replace(/\s+/g, ' ').trim(), MAX_LENGTH),
    fields: [...new Set(remarks.flatMap(({ field }) => field ?? []))],
  };
}

/** The keys of a map of errors are fields, even one that is called `title`. */
function remarksIn(value: Json, depth: number, isMapOfErrors = false): Remark[] {
  if (depth > MAX_DEPTH) return [];
  if (typeof value === 'string') return value ? [{ text: value }] : [];
  if (Array.isArray(value)) return value.flatMap((item) => remarksIn(item, depth + 1));
  if (!isObject(value)) return [];

  const about = (field: string | undefined, part: Json, key = ''): Remark[] =>
    remarksIn(part, depth + 1, /errors$/i.test(key) && isObject(part) && !('message' in part)).map((remark) => ({
      text: remark.text,
      field: [field, remark.field].filter(Boolean).join('.') || undefined,
    }));
  const entries = Object.entries(value);
  // `{ title: ['is too short'] }` is about a field, whatever the field is called.
  const known = entries.filter(
    ([key, part]) => LISTS.test(key) || (SAYS.test(key) && (!Array.isArray(part) || /^(detail|message)/.test(key))),
  );
  if (known.length > 0 && !isMapOfErrors)
    return known.flatMap(([key, part]) => about(fieldOf(value, depth), part, key));
  return entries.filter(([, part]) => depth > 0 || typeof part === 'object').flatMap(([key, part]) => about(key, part));
}

function fieldOf(error: JsonObject, depth: number): string | undefined {
  const entries = Object.entries(error);
  const [, name] =
    entries.find(([key]) => NAMES.test(key)) ?? entries.find(([key]) => depth > 1 && NAMES_IN_A_LIST.test(key)) ?? [];
  if (isObject(name)) return depth > MAX_DEPTH ? undefined : fieldOf(name, depth + 1);
  return Array.isArray(name) ? name.join('.') : typeof name === 'string' ? name : undefined;
}

function withoutMarkup(body: string): string {
  if (!/^\s*</.test(body)) return body;
  return body.slice(0, 20_000).replace(/<(head|style|script)\b.*?(<\/\1>|$)|<[^<>]*>/gis, ' ');
}
