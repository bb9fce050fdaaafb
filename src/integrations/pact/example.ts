import { type Json, bodyKind, isObject, stringifyJson, toText, tryParseJson, valueAt } from '../../core/index.js';
import type { WireRequest } from '../../schema/index.js';
import type { Interaction } from './parse.js';

/** The examples of an HTTP interaction, in one form for every version of the format. */
export interface HttpExample {
  request: WireRequest;
  reply: Pick<WireRequest, 'headers' | 'body'> & { status: number };
}

export function exampleOf({ raw, method = '', path = '' }: Interaction, version: number): HttpExample {
  const { request, response } = raw;
  return {
    request: { method, path, query: queryOf(valueAt(request, ['query'])), ...headersAndBody(request, version) },
    reply: { status: Number(valueAt(response, ['status']) ?? 200), ...headersAndBody(response, version) },
  };
}

const valuesByName = (map: Json | undefined): [string, string[]][] =>
  Object.entries(isObject(map) ? map : {}).map(([name, values]) => [
    name,
    (Array.isArray(values) ? values : [values]).map((value) => toText(value ?? '')),
  ]);

function queryOf(query: Json | undefined): string {
  if (typeof query === 'string') return query;
  const pairs = valuesByName(query).flatMap(([name, values]) => values.map((value): [string, string] => [name, value]));
  return new URLSearchParams(pairs).toString();
}

/** A body always gets a `content-type`: the header, else what version 4 notes beside it, else what it looks like. */
function headersAndBody(message: Json | undefined, version: number): Pick<WireRequest, 'headers' | 'body'> {
  const headers = Object.fromEntries(
    valuesByName(valueAt(message, ['headers'])).map(([name, values]) => [name.toLowerCase(), values.join(', ')]),
  );
  const written = valueAt(message, ['body']);
  const { content = null, contentType, encoded } = version === 4 && isObject(written) ? written : { content: written };
  if (content === null || content === '') return { headers, body: '' };

  const looksJson = typeof content !== 'string' || /^json$/i.test(String(encoded));
  const guessed = looksJson ? 'application/json' : 'text/plain';
  const type = headers['content-type'] ?? toText(contentType || guessed);
  headers['content-type'] = type;
  if (typeof content !== 'string') return { headers, body: stringifyJson(content) };
  if (encoded) return { headers, body: looksJson ? content : Buffer.from(content, 'base64').toString() };
  // Old pacts hold a JSON body as its text.
  const isJsonString = bodyKind(type) === 'json' && (version === 4 || tryParseJson(content) === undefined);
  return { headers, body: isJsonString ? stringifyJson(content) : content };
}
