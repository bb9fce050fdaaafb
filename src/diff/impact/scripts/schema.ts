import { isObject } from '../../../core/index.js';
import { holdsCode } from '../../../collection/index.js';
import { ANY, type Path, type Read } from '../types.js';

/** With one of these, a schema may depend on members that it does not name. */
const WHOLE_KEYWORDS =
  /^(\$ref|const|enum|if|not|contains|uniqueItems|(additional|pattern|unevaluated|min|max)Properties)$/;

/** What a check by this JSON Schema depends on. Any part of it may be code that was not evaluated. */
export function readsOfSchema(schema: unknown, path: Path = []): Read[] {
  if (typeof schema === 'boolean') return [{ path }];
  if (!isObject(schema) || holdsCode(schema)) return [{ path, isWhole: true }];
  const { properties, required, items, prefixItems, allOf, anyOf, oneOf } = schema;
  const isWhole = Object.entries(schema).some(([keyword, value]) => WHOLE_KEYWORDS.test(keyword) && value !== true);
  if (isWhole) return [{ path, isWhole }];
  const listed = (...lists: unknown[]): unknown[] => lists.flat().filter((one) => one !== undefined);
  return [
    { path },
    ...listed(required).map((name) => ({ path: [...path, String(name)] })),
    ...Object.entries(isObject(properties) ? properties : {}).flatMap(([name, one]) =>
      readsOfSchema(one, [...path, name]),
    ),
    ...listed(items, prefixItems).flatMap((one) => readsOfSchema(one, [...path, ANY])),
    ...listed(allOf, anyOf, oneOf).flatMap((one) => readsOfSchema(one, path)),
  ];
}
