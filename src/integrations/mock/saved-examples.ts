// Reads the saved examples of a collection into routes.
import {
  type Collection,
  type Pair,
  type Request,
  type SavedReply,
  type Url,
  requestsOf,
} from '../../collection/index.js';
import { type Json, type TextPair, VARIABLE, decodeForm, formEntries, splitUrl, toText } from '../../core/index.js';
import { type Route, basePathOf } from '../../schema/index.js';
import { isFinalStatus } from './answer.js';

export interface SavedExample extends Route {
  name: string;
  status: number;
  /** The path inside its host variable. */
  basePath: string;
  query: TextPair[];
  /** The values that it was saved with for `:name` segments. */
  pathValues: TextPair[];
  headers: TextPair[];
  body: string;
}

type Fill = (text: string) => string;

/** Variables may name variables, and Postman follows them about this far. */
const MAX_NESTING = 19;
const MAX_FILLED_LENGTH = 10_000_000;

export function savedExamples(collection: Collection, given: Record<string, Json>): SavedExample[] {
  const own = (collection.variable ?? []).filter(({ disabled }) => !disabled);
  const variables = new Map([...own.map(({ key, value }) => [key, value as Json] as const), ...Object.entries(given)]);

  function fill(text: string, depth = 0): string {
    // An empty variable is one that a script would set, so it stays a wildcard.
    const filled = text.replace(VARIABLE, (whole, name: string) => toText(variables.get(name) ?? '') || whole);
    const isDone = filled === text || depth === MAX_NESTING || filled.length > MAX_FILLED_LENGTH;
    return isDone ? filled : fill(filled, depth + 1);
  }

  return requestsOf(collection).flatMap(({ item }) =>
    (item.response ?? []).map((reply): SavedExample => {
      const request = { ...asRequest(item.request), ...asRequest(reply.originalRequest) };
      return {
        name: toText(reply.name ?? item.name ?? ''),
        method: toText(request.method ?? 'GET').toUpperCase(),
        ...readUrl(request.url ?? '', fill),
        status: isFinalStatus(reply.code ?? '') ? Number(reply.code) : 200,
        headers: enabled(headerPairs(reply), fill),
        body: fill(toText(reply.body ?? '')),
      };
    }),
  );
}

function asRequest(request: Request | string | undefined): Request | undefined {
  return typeof request === 'string' ? { url: request } : request;
}

function headerPairs({ header }: SavedReply): Pair[] {
  const listed: (Pair | string)[] = typeof header === 'string' ? header.split(/\r?\n/) : [header ?? []].flat();
  return listed.map((line) => {
    if (typeof line !== 'string') return line;
    const [key = '', value = ''] = line.split(/:(.*)/s, 2);
    return { key: key.trim(), value: value.trim() };
  });
}

function enabled(pairs: Pair[] | undefined, fill: Fill): TextPair[] {
  return [pairs ?? []]
    .flat()
    .filter((pair) => pair?.key && !pair.disabled)
    .map(({ key, value }) => [fill(toText(key)), fill(toText(value ?? ''))]);
}

function readUrl(given: Url | string, fill: Fill): Pick<SavedExample, 'path' | 'basePath' | 'query' | 'pathValues'> {
  const url = typeof given === 'string' ? { raw: given } : given;
  const fromParts = `${[url.host ?? []].flat().join('.')}/${[url.path ?? []].flat().join('/')}`;
  const raw = toText(url.raw ?? '').trim();
  const text = url.path === undefined && raw !== '' ? raw : fromParts;
  const { origin: host, path } = splitUrl(text);
  const query = url.query ? enabled(url.query, fill) : formEntries(fill(splitUrl(raw).query ?? ''));
  const template = (part: string): string => part.replace(VARIABLE, '{$1}').replace(/(?<=\/):([^/.]+)/g, '{$1}');
  return {
    path: template(fill(path)).replace(/^\/*/, '/'),
    basePath: template(basePathOf(fill(host))),
    query: query.map(([key, value]) => [key, decodeForm(value)]),
    pathValues: enabled(url.variable, fill),
  };
}
