import { mapEscapes } from '../../core/index.js';
import type { Route } from './types.js';

export interface RouteMatch<T> {
  route: T;
  /** By the name of the variable. A delimiter that was percent-encoded stays so. */
  values: Record<string, string>;
}

export interface Router<T> {
  /** The route that fits with the most literal text, and those that differ from it only in the names of variables. */
  find(method: string, path: string): RouteMatch<T>[];
  /** The methods that have a route for this path. */
  methodsAt(path: string): string[];
}

/** Literal text at the even positions, and names of variables between them. */
type Segment = string[];

const WHOLLY_LITERAL = 1e6;

/** One spelling for `é` and `%C3%A9`. What may be a delimiter or an escape in a value stays encoded. */
function canonical(text: string): string {
  return mapEscapes(text, (run) => decodeURIComponent(run.replace(/%(?=25|2C|2F|3B|3D)/gi, '%25')));
}

const segmentsOf = (path: string): string[] => path.split('/').filter((segment) => segment !== '');

function parseSegment(text: string): Segment {
  return text.split(/\{([^{}]+)\}/).map((piece, index) => (index % 2 === 0 ? canonical(piece) : piece));
}

/** Works from the right, so that `{name}.{type}` leaves the dots of `a.b.json` to the name. */
function matchSegment(segment: Segment, text: string): [string, string][] | undefined {
  const [prefix = '', suffix = ''] = [segment[0], segment.at(-1)];
  if (segment.length === 1) return text === prefix ? [] : undefined;
  if (!text.startsWith(prefix) || !text.endsWith(suffix)) return undefined;
  let rest = text.slice(prefix.length, text.length - suffix.length);
  const values: [string, string][] = [];
  for (let index = segment.length - 2; index > 1; index -= 2) {
    const separator = segment[index - 1] as string;
    const at = rest.lastIndexOf(separator, rest.length - separator.length - 1);
    if (at < 1) return undefined;
    values.push([segment[index] as string, rest.slice(at + separator.length)]);
    rest = rest.slice(0, at);
  }
  return rest === '' ? undefined : [...values, [segment[1] as string, rest]];
}

/** The segments of a path, with those that one parameter of the route spans as one. */
function withSpanJoined(given: string[], segments: Segment[], { parameters = [] }: Route): string[] {
  const surplus = given.length - segments.length;
  if (surplus <= 0) return given;
  const spanning = parameters.find((one) => one.in === 'path' && one.allowReserved && !one.nameTemplate);
  const index = spanning ? segments.findIndex((segment) => segment[1] === spanning.name) : -1;
  return index < 0 ? given : given.toSpliced(index, surplus + 1, given.slice(index, index + surplus + 1).join('%2F'));
}

function literalness(segment: Segment): number {
  return segment.length === 1 ? WHOLLY_LITERAL : segment.filter((_, index) => index % 2 === 0).join('').length;
}

/** Negative if the first rank is the better one. */
function compareRanks(first: number[], second: number[]): number {
  return first.map((score, index) => (second[index] ?? 0) - score).find((difference) => difference !== 0) ?? 0;
}

/** A path may begin with one of the `basePaths`. A trailing slash only tells apart routes that differ in nothing else. */
export function createRouter<T extends Route>(routes: readonly T[], basePaths: readonly string[] = []): Router<T> {
  const bases = [...new Set([...basePaths, ''])].map((base) => segmentsOf(base).map(parseSegment));
  const templates = routes.flatMap((route) => {
    const own = segmentsOf(route.path).map(parseSegment);
    return bases.map((base) => ({ route, segments: [...base, ...own], baseLength: base.length }));
  });

  function matchesOf(path: string): (RouteMatch<T> & { rank: number[] })[] {
    const all = segmentsOf(path).map(canonical);
    return templates.flatMap(({ route, segments, baseLength }) => {
      const given = withSpanJoined(all, segments, route);
      if (segments.length !== given.length) return [];
      const found = segments.map((segment, index) => matchSegment(segment, given[index] as string));
      if (found.includes(undefined)) return [];
      const values = Object.fromEntries(found.slice(baseLength).flatMap((entries) => entries ?? []));
      const slashAgrees = route.path.endsWith('/') === path.endsWith('/');
      return { route, values, rank: [...segments.map(literalness), baseLength, Number(slashAgrees)] };
    });
  }

  return {
    find(method, path) {
      const matches = matchesOf(path).filter(({ route }) => route.method === method.toUpperCase());
      matches.sort((first, second) => compareRanks(first.rank, second.rank));
      return matches
        .filter(({ rank }) => compareRanks(rank, matches[0]?.rank ?? []) === 0)
        .map(({ route, values }) => ({ route, values }));
    },
    methodsAt: (path) => [...new Set(matchesOf(path).map(({ route }) => route.method))],
  };
}

/** `/v1` for `https://example.com/v1/` and for `/v1`. */
export function basePathOf(serverUrl: string): string {
  const path = serverUrl.replace(/^(?:[^/]*\/\/)?[^/]*|[?#].*/gs, '');
  return path.replace(/\/$/, '');
}
