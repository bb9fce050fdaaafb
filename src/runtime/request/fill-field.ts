import { bodyKind, isDynamicVariable, mayHoldVariable, soleVariable, unescapeComponent } from '../../core/index.js';
import type { Serialisation } from '../../model/index.js';
import type { Field } from '../host.js';
import type { VariableValues } from '../values.js';
import type { Escape } from './escape.js';
import { fillJson } from './fill-json.js';
import { toEntries, toPhrase } from './styles.js';

/**
 * Fills one query parameter, header, cookie or form field. The text around its variables is escaped already.
 * A list gives several fields if its style says so, and an optional variable without a value gives none.
 */
export function fillField(field: Field, style: Serialisation, escape: Escape, values: VariableValues): Field[] {
  const key = values.text(field.key, escape);
  const template = field.value;
  if (typeof template !== 'string' || !mayHoldVariable(template)) return [{ ...field, key }];
  const decode = escape(' ') === ' ' ? String : unescapeComponent;

  if (style.mediaType && bodyKind(style.mediaType) === 'json') {
    const json = fillJson(decode(template), values);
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
