import { InputError, type Place, didYouMean } from '../core/index.js';
import type { Operation } from '../openapi/index.js';

interface Selection {
  operations: Operation[];
  /** Whether the selector names one operation, as opposed to a glob or a tag. */
  exact: boolean;
}

/** The operations that an operationId, a route such as `POST /plan/{code}`, a glob or (if allowed) a tag names. */
export function selectOperations(
  selector: string,
  operations: Operation[],
  { place, tags = false }: { place?: Place; tags?: boolean } = {},
): Selection {
  const route = asRoute(selector);
  const named = firstFound(operations, [
    ({ id }) => id === selector,
    ({ key }) => key === route,
    ({ key }) => !selector.includes('*') && withoutParameterNames(key) === withoutParameterNames(route),
  ]);
  const tagged = operations.filter((operation) => tags && operation.tags.includes(selector));
  if (tagged.length > 0) {
    return { operations: operations.filter((one) => tagged.includes(one) || named.includes(one)), exact: false };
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

  const matched = selector.includes('*') ? operations.filter(globMatcher(route)) : [];
  if (matched.length > 0) return { operations: matched, exact: false };
  throw new InputError({
    code: 'unknown-operation',
    message: `"${selector}" matches no operation${tags ? ' or tag' : ''} of the spec.`,
    place,
    hint: hintFor(selector, operations, tags),
  });
}

function firstFound(operations: Operation[], tests: ((operation: Operation) => boolean)[]): Operation[] {
  return tests.map((test) => operations.filter(test)).find((found) => found.length > 0) ?? [];
}

function asRoute(selector: string): string {
  return selector.trim().replace(/^(\S+)\s+(?=[/*])/, (_, method: string) => `${method.toUpperCase()} `);
}

function withoutParameterNames(route: string): string {
  return route.replace(/\{[^{}*]*\}/g, '{}');
}

/** A glob with a space or a slash is matched against routes, any other against operationIds. */
function globMatcher(glob: string): (operation: Operation) => boolean {
  const pieces = withoutParameterNames(glob.startsWith('/') ? `* ${glob}` : glob).split(/\*+/);
  const pattern = new RegExp(`^${pieces.map((piece) => piece.replace(/[^\w\s]/g, '\\$&')).join('.*')}$`, 's');
  return ({ id = '', key }) => pattern.test(id) || (/[ /]/.test(glob) && pattern.test(withoutParameterNames(key)));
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
