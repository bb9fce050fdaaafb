import { resolveUrl, soleVariable, splitUrl, unescapeComponent, variable } from '../../core/index.js';
import type { Serialisation } from '../../model/index.js';
import { type Field, type FieldList, type PmRequest, enabled, isNamed } from '../postman.js';
import { BASE_URL_VARIABLE } from '../protocol.js';
import type { Values } from '../values.js';
import { escapeComponent, escapeCookie, escapeDots, escapeHeader, escapeUnreserved } from './escape.js';
import { type FilledBody, fillBody } from './fill-body.js';
import { fillField } from './fill-field.js';
import { FORM, SIMPLE, toPhrase } from './styles.js';

/** A request with its variables filled in. */
export interface Draft {
  /** Without its query. */
  url: string;
  query: Field[];
  header: Field[];
  cookie: Field[];
  body?: FilledBody;
}

export function draftRequest(request: PmRequest, values: Values, styles: Record<string, Serialisation> = {}): Draft {
  const { origin, path } = splitUrl(request.url.toString());
  const start = splitUrl(fillOrigin(origin, values));
  const url = start.origin + (path ? start.path.replace(/\/+$/, '') : start.path) + fillPath(path, values);

  const query = enabled(request.url.query).flatMap((field) => {
    const style = styles[`query.${unescapeComponent(field.key)}`] ?? FORM;
    return fillField(field, style, style.allowReserved ? escapeUnreserved : escapeComponent, values);
  });

  const written = enabled(request.headers);
  const isCookie = isNamed('cookie');
  const header = written
    .filter((field) => !isCookie(field))
    .flatMap((field) => fillField(field, styles[`header.${field.key}`] ?? SIMPLE, escapeHeader, values));
  const cookie = written
    .filter(isCookie)
    .flatMap(({ value }) => splitPairs(value, /;\s*/))
    .flatMap((field) => {
      // A variable in the place of a name holds whole cookies.
      if (field.value === null) return splitPairs(values.text(field.key, escapeHeader), /;\s*/);
      return fillField(field, styles[`cookie.${field.key}`] ?? FORM, escapeCookie, values);
    });

  const body = fillBody(request.body, header, (name) => styles[`form.${name}`] ?? FORM, values);
  return { url, query: [...splitPairs(start.query, '&'), ...query], header, cookie, body };
}

/** A variable at the start of a URL may hold a whole URL, or a path as in a `Location` header. */
function fillOrigin(template: string, values: Values): string {
  const baseUrl = variable(BASE_URL_VARIABLE);
  const base = (): string => values.text(baseUrl).trim().replace(/\/+$/, '');
  if (template.startsWith(baseUrl)) return base() + values.text(template.slice(baseUrl.length));
  const url = values.text(template).trim();
  if (!url.startsWith('/')) return url;
  const isFromRoot = url.startsWith('//') || url.startsWith(`${splitUrl(base()).path}/`);
  return isFromRoot ? resolveUrl(url, base()) : base() + url;
}

function fillPath(template: string, values: Values): string {
  return template.replace(/(?:\{\{[^{}]*\}\}|[^/])+/g, (segment) => {
    if (!segment.includes('{{')) return segment;
    const name = soleVariable(segment);
    const value = name === undefined || name.startsWith('$') ? undefined : values.peek(name);
    const text = Array.isArray(value)
      ? toPhrase('', value, SIMPLE, escapeComponent)
      : values.text(segment, escapeComponent);
    // Without its id, a request for one record would go to all of them.
    if (text === '' && name !== undefined) values.refuse(name);
    return escapeDots(text);
  });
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

/** Puts a draft into the request that Postman will send, and returns every text that it wrote. */
export function applyDraft({ url, query, header, cookie, body }: Draft, request: PmRequest): string[] {
  const address = query.length > 0 ? `${url}?${joinPairs(query, '&')}` : url;
  const texts = [address];
  const replace = (list: FieldList | undefined, fields: Field[]): void => {
    list?.clear();
    for (const field of fields) {
      list?.add(field);
      texts.push(field.key, field.value ?? '');
    }
  };

  request.url.update(address);
  replace(request.headers, cookie.length > 0 ? [...header, { key: 'Cookie', value: joinPairs(cookie, '; ') }] : header);
  if (body && request.body) {
    if ('raw' in body) texts.push((request.body.raw = body.raw));
    else replace(request.body[body.mode], body.fields);
  }
  return texts;
}
