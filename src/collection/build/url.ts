import {
  type TextPair,
  VARIABLE_PATTERN,
  escapeComponent,
  isAbsolute,
  literalText,
  soleVariable,
  splitUrl,
  startsWithVariable,
  variable,
} from '../../core/index.js';
import type { PlannedParameter } from '../../model/index.js';
import {
  BASE_URL_VARIABLE,
  escapeDots,
  escapeSegments,
  escapeUnreserved,
  joinPairs,
  splitPairs,
  toEntries,
  toPhrase,
} from '../../runtime/index.js';
import type { Pair, Url } from '../types.js';
import { aroundVariables, inMediaType, withLiteralKeys } from './fields.js';
import { queryStringPairs } from './query-string.js';
import { type Skeleton, isPlainName } from './skeleton.js';

/** A variable, or a path parameter with its name. */
const PLACEHOLDER = new RegExp(String.raw`${VARIABLE_PATTERN}|\{([^{}]+)\}`, 'g');

export function writeUrl(template: string, parameters: PlannedParameter[], skeleton: Skeleton): Url {
  const base = variable(BASE_URL_VARIABLE);
  const standsAlone = isAbsolute(template) || startsWithVariable(template);
  const parts = splitUrl(standsAlone ? template : `${base}/${template.replace(/^\//, '')}`);
  const [, protocol, host = '', port] = /^(?:([^/]*):\/\/)?(.*?)(?::(\d+))?$/s.exec(parts.origin) ?? [];

  const variables: Pair[] = [];
  const find = (name: string | undefined): PlannedParameter | undefined =>
    parameters.find((parameter) => parameter.in === 'path' && parameter.name === name);
  const fill = (text: string): string =>
    text.replace(PLACEHOLDER, (whole, name?: string) => {
      const parameter = find(name);
      return parameter ? pathText(parameter) : whole;
    });
  const path = parts.path
    .split('/')
    .slice(1)
    .map((segment) => {
      const key = /^\{([^{}]+)\}$/.exec(segment)?.[1];
      const value = fill(segment);
      // Postman would also fill a `:name` that the path holds as plain text, and it leaves an empty one unfilled.
      if (!key || !find(key) || !isPlainName(key) || parts.path.includes(`/:${key}`) || value === '') return value;
      if (!variables.some((known) => known.key === key)) variables.push({ key, value, ...about(skeleton.path, key) });
      return `:${key}`;
    });

  const inQuery = parameters.filter((parameter) => parameter.in === 'query');
  const planned = inQuery.flatMap((parameter): Pair[] => {
    if (parameter.style === 'querystring') return queryStringPairs(parameter);
    const escape = aroundVariables(parameter.allowReserved ? escapeUnreserved : escapeComponent);
    return entriesOf(parameter, escape).map(([key, value]) => ({
      key,
      value,
      ...about(skeleton.query, parameter.name),
    }));
  });
  const written = splitPairs(fill(parts.query ?? ''), '&').filter(
    ({ key }) => !planned.some((pair) => pair.key === key),
  );
  const sent = [...written, ...planned];
  const unsent = skeleton.query
    .filter(({ key, disabled }) => disabled && !inQuery.some(({ name }) => name === key))
    .map((pair) => ({ ...pair, key: escapeComponent(pair.key) }));

  return {
    raw: [parts.origin, ...path].join('/') + (sent.length > 0 ? `?${joinPairs(sent, '&')}` : ''),
    ...(protocol && { protocol }),
    host: soleVariable(host) === undefined ? host.split(/\.(?![^{]*\}\})/) : [host],
    ...(port && { port }),
    ...(path.length > 0 && { path }),
    ...(sent.length + unsent.length > 0 && { query: [...sent, ...unsent] }),
    ...(variables.length > 0 && { variable: variables }),
  };
}

export function about(described: Pair[], name: string): Pick<Pair, 'description'> {
  const description = described.find(({ key }) => key === name)?.description;
  return description === undefined ? {} : { description };
}

/** The pairs of a query parameter or a cookie. */
export function entriesOf(parameter: PlannedParameter, escape: (text: string) => string): TextPair[] {
  const name = literalText(parameter.name);
  const value = withLiteralKeys(parameter.value);
  if (parameter.mediaType) return [[escape(name), escape(inMediaType(value, parameter.mediaType))]];
  return toEntries(name, value, parameter, escape);
}

/** The text of a path parameter or a header. */
export function phraseOf(parameter: PlannedParameter, escape: (text: string) => string): string {
  const value = withLiteralKeys(parameter.value);
  if (parameter.mediaType) return escape(inMediaType(value, parameter.mediaType));
  return toPhrase(literalText(parameter.name), value, parameter, escape);
}

function pathText(parameter: PlannedParameter): string {
  if (!parameter.allowReserved) return escapeDots(phraseOf(parameter, aroundVariables(escapeComponent)));
  // The path has a slash before the value already.
  return phraseOf(parameter, aroundVariables(escapeSegments)).replace(/^\/+/, '');
}
