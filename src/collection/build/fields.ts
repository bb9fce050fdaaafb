import {
  BRACE,
  type Json,
  type Template,
  bodyKind,
  isObject,
  literalText,
  mapLiteralText,
  soleVariable,
  stringifyJson,
  toText,
  variable,
  variablesIn,
} from '../../core/index.js';
import type { Serialisation } from '../../model/index.js';
import type { Escape } from '../../runtime/index.js';

/** Escapes a template's text and leaves its variables in place. */
export function aroundVariables(escape: Escape): Escape {
  const brace = escape('{') === '{' ? variable(BRACE) : escape('{');
  return (template) => mapLiteralText(template, escape).replaceAll(variable(BRACE), () => brace);
}

/** Escapes braces in keys. Keys are not templates, but in a request's text the runtime would fill them in too. */
export function withLiteralKeys(value: Template): Template {
  if (Array.isArray(value)) return value.map(withLiteralKeys);
  if (!isObject(value)) return value;
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [literalText(key), withLiteralKeys(item)]));
}

/** A value that is written in a media type instead of a style. */
export function inMediaType(value: Json, mediaType: string): string {
  return bodyKind(mediaType) === 'json' ? stringifyJson(value) : toText(value);
}

/** What the runtime must be told to fill a field's variables, if they are not written in the usual way. */
export function unusualStyle(value: Template, given: Serialisation, usual: Serialisation): Serialisation | undefined {
  if (variablesIn(value).length === 0) return undefined;
  const { style, explode, allowReserved, mediaType } = given;
  const spreadsOtherwise = soleVariable(value) !== undefined && (style !== usual.style || explode !== usual.explode);
  if (!spreadsOtherwise && !allowReserved && !mediaType && style !== 'cookie') return undefined;
  return { style, explode, allowReserved: allowReserved || undefined, mediaType };
}
