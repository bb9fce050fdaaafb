import {
  bodyKind,
  isDynamicVariable,
  literalText,
  mapLiteralText,
  mayHoldVariable,
  soleVariable,
  unescapeComponent,
} from '../../core/index.js';
import type { Serialisation } from '../../model/index.js';
import type { Field } from '../host.js';
import type { VariableValues } from '../values.js';
import { type Escape, queryStringEscape } from './escape.js';
import { fillJson } from './fill-json.js';
import { toEntries, toPhrase } from './styles.js';

/**
 * Fills one query parameter, header, cookie or form field. The text around its variables is escaped already.
 * A list gives several fields if its style says so, and an optional variable without a value gives none.
 */
export function fillField(field: Field, style: Serialisation, escape: Escape, values: VariableValues): Field[] {
  if (style.style === 'querystring' && !field.value) return fillQueryString(field, style, values);
  const key = values.text(field.key, escape);
  const template = field.value;
  if (typeof template !== 'string' || !mayHoldVariable(template)) return [{ ...field, key }];
  const decode = escape(' ') === ' ' ? String : unescapeComponent;

  if (style.mediaType && bodyKind(style.mediaType) === 'json') {
    const json = fillJson(escape(' ') === ' ' ? template : unescapeTemplate(template), values);
    return json === undefined ? [] : [{ ...field, key, value: escape(json) }];
  }

  const kept = template.split(',').filter((item) => !values.isLeftOut(item));
  if (kept.length === 0) return [];
  const name = soleVariable(template);
  const value = name === undefined || isDynamicVariable(name) ? undefined : values.peek(name);
  if (typeof value !== 'object' || value === null) {
    return [{ ...field, key, value: values.text(kept.join(','), escape) }];
  }
  if (style.style === 'simple') return [{ ...field, key, value: toPhrase(key, value, style, escape) }];
  return toEntries(decode(key), value, style, escape).map(([spread, item]) => ({ ...field, key: spread, value: item }));
}

/** A whole query stands in the key of a pair that has no value. */
function fillQueryString(field: Field, { mediaType = '' }: Serialisation, values: VariableValues): Field[] {
  const escape = queryStringEscape(mediaType);
  if (bodyKind(mediaType) !== 'json') return [{ ...field, key: values.text(field.key, escape) }];
  const json = fillJson(unescapeTemplate(field.key), values);
  return json === undefined ? [] : [{ ...field, key: escape(json) }];
}

/** Braces that were escaped are text, and must not turn into a variable. */
function unescapeTemplate(template: string): string {
  return mapLiteralText(template, (text) => literalText(unescapeComponent(text)));
}
