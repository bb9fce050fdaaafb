import { InputError, type Place, cached, didYouMean } from '../core/index.js';
import type { Operation } from '../openapi/index.js';

interface Selection {
  operations: Operation[];
  /** Whether the selector names one operation, as opposed to a glob or a tag. */
  exact: boolean;
}

/** A spec's operations by each kind of name, in the spec's order. */
type Names = Record<'ids' | 'routes' | 'shapes' | 'tags', Map<string | undefined, Operation[]>>;

const namesByList = new WeakMap<Operation[], Names>();

/** The operations that an operationId, a route such as `POST /plan/{code}`, a glob or (if allowed) a tag names. */
export function selectOperations(
  selector: string,
  operations: Operation[],
  { place, tags = false }: { place?: Place; tags?: boolean } = {},
): Selection {
  const route = asRoute(selector);
  const names = cached(namesByList, operations, () => namesOf(operations));
  const alike = selector.includes('*') ? undefined : names.shapes.get(withoutParameterNames(route));
  const named = [...(names.ids.get(selector) ?? names.routes.get(route) ?? alike ?? [])];
  const tagged = tags ? names.tags.get(selector) : undefined;
  if (tagged) {
    const chosen = new Set([...tagged, ...named]);
    return { operations: operations.filter((one) => chosen.has(one)), exact: false };
  }
  if (named.length === 1) return { operations: named, exact: true };
  if (named.length > 1) {
    throw new InputError({
      code: 'ambiguous-operation',
      message: `"${selector}" fits more than one operation.`,
      place,
      hint: `Write one of: ${named.map(({ key }) => key).join(', ')}.`,
    });
  }

  const matched = selector.includes('*') ? fittingGlob(route, operations, names) : [];
  if (matched.length > 0) return { operations: matched, exact: false };
  throw new InputError({
    code: 'unknown-operation',
    message: `"${selector}" matches no operation${tags ? ' or tag' : ''} of the spec.`,
    place,
    hint: hintFor(selector, operations, tags),
  });
}

function namesOf(operations: Operation[]): Names {
  const names: Names = { ids: new Map(), routes: new Map(), shapes: new Map(), tags: new Map() };
  for (const operation of operations) {
    const enter = (kind: keyof Names, name?: string): void => {
      cached(names[kind], name, () => []).push(operation);
    };
    enter('ids', operation.id);
    enter('routes', operation.key);
    enter('shapes', withoutParameterNames(operation.key));
    for (const tag of operation.tags) enter('tags', tag);
  }
  return names;
}

function asRoute(selector: string): string {
  return selector.trim().replace(/^(\S+)\s+(?=[/*])/, (_, method: string) => `${method.toUpperCase()} `);
}

function withoutParameterNames(route: string): string {
  return route.replace(/\{[^{}*]*\}/g, '{}');
}

/** A glob with a space or a slash is matched against routes, any other against operationIds. */
function fittingGlob(glob: string, operations: Operation[], { shapes }: Names): Operation[] {
  const pieces = withoutParameterNames(glob.startsWith('/') ? `* ${glob}` : glob).split(/\*+/);
  const pattern = new RegExp(`^${pieces.map((piece) => piece.replace(/[^\w\s]/g, '\\$&')).join('.*')}$`, 's');
  const routes = /[ /]/.test(glob) ? [...shapes.keys()].filter((shape = '') => pattern.test(shape)) : [];
  const byRoute = new Set(routes.flatMap((shape) => shapes.get(shape) ?? []));
  return operations.filter((operation) => byRoute.has(operation) || pattern.test(operation.id ?? ''));
}

function hintFor(selector: string, operations: Operation[], tags: boolean): string {
  const atPath = operations.filter(
    ({ path }) => withoutParameterNames(path) === withoutParameterNames(selector.replace(/^\S+\s+/, '')),
  );
  if (atPath.length > 0) return `That path has: ${atPath.map(({ key }) => key).join(', ')}.`;
  if (operations.some((operation) => operation.tags.includes(selector))) {
    return 'That is a tag. Here, write an operationId, a route or a glob such as "* /pets*".';
  }
  if (selector.includes(',')) return 'A comma does not separate selectors: repeat the flag, or write a list.';
  const names = operations.flatMap(({ id, key, tags: own }) => [...(id ? [id] : []), key, ...(tags ? own : [])]);
  return (
    didYouMean(asRoute(selector), names) ??
    'Write an operationId, a route such as "GET /pets/{id}" or a glob such as "* /admin/*".'
  );
}
