import { escapeComponent, resolveUrl, splitUrl, unescapeComponent, variable } from '../../core/index.js';
import type { Serialisation } from '../../model/index.js';
import { type Field, type FilledBody, type FilledRequest, type RuntimeHost, isNamed } from '../host.js';
import { BASE_URL_VARIABLE } from '../protocol.js';
import type { VariableValues } from '../values.js';
import { cookieEscape, escapeHeader, escapeUnreserved } from './escape.js';
import { fillBody } from './fill-body.js';
import { fillField } from './fill-field.js';
import { fillPath } from './fill-path.js';
import { FORM, SIMPLE } from './styles.js';

/** A request with its variables filled in. */
export interface Draft {
  /** Without its query. */
  url: string;
  /** The path before its variables were filled in. */
  pathTemplate: string;
  query: Field[];
  header: Field[];
  cookie: Field[];
  body?: FilledBody;
}

export function draftRequest(
  host: RuntimeHost,
  values: VariableValues,
  styles: Record<string, Serialisation> = {},
): Draft {
  const request = host.request();
  const { origin, path } = splitUrl(request.url);
  const start = splitUrl(fillOrigin(origin, values));
  const url = start.origin + (path ? start.path.replace(/\/+$/, '') : start.path) + fillPath(path, values);

  const query = request.query.flatMap((field) => {
    const style = styles[`query.${unescapeComponent(field.key)}`] ?? FORM;
    return fillField(field, style, style.allowReserved ? escapeUnreserved : escapeComponent, values);
  });

  const isCookie = isNamed('cookie');
  const header = request.headers
    .filter((field) => !isCookie(field))
    .flatMap((field) => fillField(field, styles[`header.${field.key}`] ?? SIMPLE, escapeHeader, values));
  const cookie = request.headers
    .filter(isCookie)
    .flatMap(({ value }) => splitPairs(value, /;\s*/))
    .flatMap((field) => {
      // A variable in the place of a name holds whole cookies.
      if (field.value === null) return splitPairs(values.text(field.key, escapeHeader), /;\s*/);
      const style = styles[`cookie.${field.key}`] ?? FORM;
      return fillField(field, style, cookieEscape(style), values);
    });

  const body = fillBody(request.body, header, styles, values, () => host.random());
  return { url, pathTemplate: path, query: [...splitPairs(start.query, '&'), ...query], header, cookie, body };
}

/** Without a final slash. */
export function fillBaseUrl(values: VariableValues): string {
  return values.text(variable(BASE_URL_VARIABLE)).trim().replace(/\/+$/, '');
}

/** A variable at the start of a URL may hold a whole URL, or a path as in a `Location` header. */
function fillOrigin(template: string, values: VariableValues): string {
  const baseUrl = variable(BASE_URL_VARIABLE);
  const base = (): string => fillBaseUrl(values);
  if (template.startsWith(baseUrl)) return base() + values.text(template.slice(baseUrl.length));
  const url = values.text(template).trim();
  if (!url.startsWith('/')) return url;
  const isFromRoot = url.startsWith('//') || url.startsWith(`${splitUrl(base()).path}/`);
  return isFromRoot ? resolveUrl(url, base()) : base() + url;
}

export function splitPairs(text: string | null | undefined, separator: string | RegExp): Field[] {
  return (text?.split(separator) ?? []).filter(Boolean).map((pair) => {
    const at = pair.indexOf('=');
    return at < 0 ? { key: pair, value: null } : { key: pair.slice(0, at), value: pair.slice(at + 1) };
  });
}

export function joinPairs(fields: Field[], separator: string): string {
  return fields.map(({ key, value }) => ((value ?? null) === null ? key : `${key}=${value}`)).join(separator);
}

export function toFilledRequest({ url, query, header, cookie, body }: Draft): FilledRequest {
  return {
    url: query.length > 0 ? `${url}?${joinPairs(query, '&')}` : url,
    headers: cookie.length > 0 ? [...header, { key: 'Cookie', value: joinPairs(cookie, '; ') }] : header,
    body,
  };
}
