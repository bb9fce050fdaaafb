// Under `oneOf` and the like, a field may be absent because the value is another variant.
import { type Json, type JsonObject, isObject } from '../core/index.js';
import { type Located, type Schema, type Schemas, compositionOf, dependsOnValue, own } from '../schema/index.js';

/** For an object, only variants with other fields count. `anyOf: [{ type: object }, { type: 'null' }]` has none. */
export function hasVariants(value: Json, applied: Located[], schemas: Schemas): boolean {
  return applied.filter(dependsOnValue).some(({ schema }) => {
    const branches = branchesOf(schema);
    if (!isObject(value) || branches.length === 0) return true;
    const ofObjects = branches
      .map((one) => compositionOf(one, schemas).parts)
      .filter((parts) => parts.every(admitsObject));
    return ofObjects.length > 1 && ofObjects.flat().some((part) => part.properties || branchesOf(part).length > 0);
  });
}

/** Loose variants fit the objects of one another. A field that not all of them declare shows which is meant. */
export function withoutOtherVariants(object: JsonObject, applied: Located[], schemas: Schemas): Located[] {
  const others = applied.filter(dependsOnValue).flatMap(({ schema }) => {
    const fitting = branchesOf(schema).filter((branch) => applied.some((at) => at.schema === branch));
    const variants = fitting.map((branch) => compositionOf(branch, schemas).parts);
    const telling = Object.keys(object).filter((name) => !variants.every((parts) => declares(parts, name)));
    const shown = variants.filter((parts) => telling.some((name) => declares(parts, name))).flat();
    return shown.length === 0 ? [] : variants.flat().filter((part) => !shown.includes(part));
  });
  return applied.filter(({ schema }) => !others.includes(schema));
}

function branchesOf({ oneOf = [], anyOf = [] }: Schema): Schema[] {
  return [...oneOf, ...anyOf];
}

function admitsObject({ type = 'object' }: Schema): boolean {
  return [type].flat().includes('object');
}

function declares(parts: Schema[], name: string): boolean {
  return parts.some(({ properties }) => own(properties, name));
}
