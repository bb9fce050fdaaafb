import {
  type TextPair,
  VARIABLE,
  bodyKind,
  decodeForm,
  decodePercent,
  formEntries,
  soleVariable,
  tryParseJson,
} from '../../core/index.js';
import { headerOf } from '../../model/index.js';
import { type RouteMatch, type Router, createRouter, own } from '../../schema/index.js';
import {
  CODE_HEADER,
  type MockReply,
  NAME_HEADER,
  type Responder,
  findRoutes,
  noRoute,
  noSuchReply,
} from './answer.js';
import type { SavedExample } from './saved-examples.js';

/** Answers with the saved example that fits a request best. */
export function collectionResponder(examples: SavedExample[]): Responder {
  const basePaths = examples.map(({ basePath }) => basePath);
  const routerOf = (routes: SavedExample[]): Router<SavedExample> => createRouter(routes, basePaths);
  const router = routerOf(examples);

  return (request) => {
    const { [CODE_HEADER]: code, [NAME_HEADER]: name } = request.headers;
    const atPath = findRoutes(router, request);
    const wanted = examples.filter(
      (example) => (code === undefined || code === String(example.status)) && (name ?? example.name) === example.name,
    );
    const matches = wanted.length === examples.length ? atPath : findRoutes(routerOf(wanted), request);
    // As in Postman, a name picks its example whatever the path is.
    const named = name === undefined ? undefined : wanted.find(({ method }) => method === request.method);
    const best = choose(matches, formEntries(request.query)) ?? (named && { route: named, values: {} });
    if (best) return serve(best);
    if (atPath.length === 0) return noRoute(router, examples, request);
    const available = atPath.map(({ route }) => (name === undefined ? String(route.status) : route.name));
    return noSuchReply(name === undefined ? CODE_HEADER : NAME_HEADER, name ?? code ?? '', available);
  };
}

function choose(matches: RouteMatch<SavedExample>[], query: TextPair[]): RouteMatch<SavedExample> | undefined {
  const scored = matches.map((match) => {
    const score = queryScore(match.route.query, query) + pathScore(match);
    const isSuccess = match.route.status < 300;
    // Unless a header asks for it, an error example is preferred only for the values that it was saved with.
    return { match, score, isSuccess: Number(isSuccess), isLikely: Number(isSuccess || score > 0) };
  });
  scored.sort((a, b) => b.isLikely - a.isLikely || b.score - a.score || b.isSuccess - a.isSuccess);
  return scored[0]?.match;
}

/** Ten times the share of parameters that agree. If none agrees, minus one for each that only one side has. */
function queryScore(saved: TextPair[], sent: TextPair[]): number {
  const names = [...new Set([...saved, ...sent].map(([name]) => name))];
  const valuesOf = (pairs: TextPair[], name: string): string[] =>
    pairs.filter(([key]) => key === name).map(([, value]) => value);
  const sides = names.map((name) => ({ expected: valuesOf(saved, name), given: valuesOf(sent, name).map(decodeForm) }));
  const shared = sides.filter(({ expected, given }) => expected.length > 0 && given.length > 0);
  const agreeing = shared.filter(({ expected, given }) =>
    expected.every((value) => given.includes(value) || soleVariable(value) !== undefined),
  );
  return agreeing.length > 0 ? (10 * agreeing.length) / names.length : -Math.min(10, names.length - shared.length);
}

/** An example that was saved with these path values beats any score of a query. */
function pathScore({ route: { pathValues }, values }: RouteMatch<SavedExample>): number {
  const agrees = pathValues.every(([name, value]) => decodePercent(own(values, name) ?? '') === value);
  return pathValues.length > 0 && agrees ? 20 : 0;
}

function serve({ route: { name, status, headers, body }, values }: RouteMatch<SavedExample>): MockReply {
  const stored = headerOf(headers, 'content-type');
  const isJson = stored ? bodyKind(stored) === 'json' : tryParseJson(body.replace(VARIABLE, '0')) !== undefined;
  const fill = (text: string, inJson = false): string =>
    text.replace(VARIABLE, (whole, variable: string) => {
      const value = own(values, variable);
      if (value === undefined) return whole;
      return inJson ? JSON.stringify(decodePercent(value)).slice(1, -1) : decodePercent(value);
    });
  const implied: TextPair[] =
    stored || !body ? [] : [['Content-Type', isJson ? 'application/json' : 'text/plain; charset=utf-8']];
  const filled = headers.map(([header, value]): TextPair => [header, fill(value)]);
  return { status, headers: [...filled, ...implied], body: fill(body, isJson), note: name };
}
