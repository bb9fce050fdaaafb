// The places that a JSONPath stands for.
import { parsePath } from '../../../core/index.js';
import { ANY, DEEP, type Path } from '../types.js';

/** What a filter looks at in each element: `@.sku` or `@['unit price']`, without a method that is called on it. */
const FILTERED_FIELD = /@((?:\.[\w$]+(?![\w$(])|\[(?:'[^']*'|"[^"]*"|\d+)\])+)/g;

/** `$['a','b']` gives two. A slice or a filter counts as any element. */
export function toPaths(jsonPath: string): Path[] {
  return parsePath(jsonPath).reduce<Path[]>(
    (paths, { deep, selectors }) =>
      paths.flatMap((path) =>
        selectors.map((selector): Path => {
          const isKey = 'key' in selector && (typeof selector.key === 'string' || selector.key >= 0);
          return [...path, ...(deep ? ([DEEP] as const) : []), isKey ? selector.key : ANY];
        }),
      ),
    [[]],
  );
}

/** For a path that nothing has checked. One that cannot be read stands for the whole. */
export function toPath(jsonPath: string): Path {
  try {
    return toPaths(jsonPath)[0] ?? [];
  } catch {
    return [];
  }
}

/** The fields that the filters of a path test. */
export function filteredPaths(jsonPath: string): Path[] {
  const segments = parsePath(jsonPath);
  const lengths = segments.flatMap(({ selectors }, index) => {
    const length = index + 1 + segments.slice(0, index + 1).filter(({ deep }) => deep).length;
    return selectors.some((selector) => 'literals' in selector) ? [length] : [];
  });
  const elements = toPaths(jsonPath).flatMap((path) => lengths.map((length) => path.slice(0, length)));
  const fields = [...jsonPath.matchAll(FILTERED_FIELD)].map(([, steps]) => toPath(`$${steps}`));
  return elements.flatMap((element) => fields.map((field) => [...element, ...field]));
}
