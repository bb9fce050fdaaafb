import {
  type Json,
  VARIABLE,
  VARIABLE_PATTERN,
  isObject,
  mayHoldVariable,
  soleVariable,
  stringifyJson,
  toText,
  tryParseJson,
} from '../../core/index.js';
import type { VariableValues } from '../values.js';

/** A string with the colon that makes it a key, or a variable outside quotes. */
const TOKEN = new RegExp(String.raw`("[^"\\]*(?:\\.[^"\\]*)*")(\s*:)?|${VARIABLE_PATTERN}`, 'g');

/** Fills JSON text, and leaves its layout alone. Undefined if all of it is left out. */
export function fillJson(template: string, values: VariableValues): string | undefined {
  if (!mayHoldVariable(template)) return template;
  return withoutLeftOut(template, values)?.replace(TOKEN, (token, quoted?: string, colon?: string) => {
    if (quoted === undefined) return fillBare(token, values);
    const text = mayHoldVariable(quoted) ? tryParseJson(quoted) : undefined;
    if (typeof text !== 'string') return token;
    return colon ? JSON.stringify(values.text(text)) + colon : stringifyJson(values.json(text));
  });
}

/** `{"id": {{id}}}` is how Postman's users write a number, so text that is JSON goes in as it is. */
function fillBare(token: string, values: VariableValues): string {
  const value = values.json(token);
  return typeof value === 'string' && tryParseJson(value) === undefined ? JSON.stringify(value) : toText(value);
}

function withoutLeftOut(template: string, values: VariableValues): string | undefined {
  if (!template.match(VARIABLE)?.some((name) => values.isLeftOut(name))) return template;
  const parsed = tryParseJson(template);
  if (parsed === undefined) return template;
  const pruned = prune(parsed, values);
  return pruned === undefined ? undefined : stringifyJson(pruned, 2);
}

function prune(template: Json, values: VariableValues): Json | undefined {
  if (soleVariable(template) !== undefined) return values.isLeftOut(template) ? undefined : template;
  if (Array.isArray(template)) {
    const items = template.map((item) => prune(item, values)).filter((item) => item !== undefined);
    return items.length === 0 && template.length > 0 ? undefined : items;
  }
  if (!isObject(template)) return template;
  const fields = Object.entries(template).map(([key, item]) => [key, prune(item, values)] as const);
  return Object.fromEntries(fields.filter(([, item]) => item !== undefined)) as Json;
}
