// The fields of an object, as one direction sees them.
import { cached } from '../../core/index.js';
import { alternativesOf, isOfOtherDirection, memberSchemas, own } from '../../schema/index.js';
import { mapSides } from '../difference.js';
import type { Sides } from '../types.js';
import { schemasOfMember } from './members.js';
import { type Part, fieldStep } from './part.js';
import { allowsAll } from './same.js';
import { type Shape, allowsNothing } from './value.js';

export interface Field {
  /** The part that declares it, or else the one that requires it. */
  holder: Part;
  /** Also those that it gets from `additionalProperties` of another part. */
  parts: Part[];
  required: boolean;
  /** It is `readOnly` in a request, or `writeOnly` in a reply. */
  isOfOtherDirection: boolean;
  isForbidden: boolean;
}

const isDeclaration = ({ keys }: Part): boolean => keys?.[0] === 'properties';

/** The schemas that a shape gives a field of this name, declared or not. */
export function schemasOfField(shape: Shape, name: string): Part[] {
  const found = schemasOfMember(shape, fieldStep(name), (part) => memberSchemas(part, name));
  return [...found.filter(isDeclaration), ...found.filter((part) => !isDeclaration(part) && !allowsAll(part.schema))];
}

const known = new WeakMap<Shape, Map<string, Field>>();

/** The fields that a shape declares or requires. */
export function fieldsOf(shape: Shape): Map<string, Field> {
  return cached(known, shape, () => {
    const { schemas, direction } = shape.value.side;
    const required = new Set(shape.merged.required);
    const names = new Set([...Object.keys(shape.merged.properties ?? {}), ...required]);
    const fields = new Map<string, Field>();
    for (const name of names) {
      const declarer = shape.parts.find(({ schema }) => own(schema.properties, name));
      const holder = declarer ?? (shape.parts.find(({ schema }) => schema.required?.includes(name)) as Part);
      const parts = schemasOfField(shape, name);
      const declaration = own(shape.merged.properties, name) ?? {};
      fields.set(name, {
        holder,
        parts,
        required: required.has(name),
        isOfOtherDirection: isOfOtherDirection(declaration, schemas, direction),
        isForbidden: parts.some(allowsNothing),
      });
    }
    return fields;
  });
}

/**
 * One member of an `allOf` that allows no other field shuts out the fields of the next. Many specs do that by mistake.
 * Unless it has just come or gone, the field is read as it was meant, or no change to it would ever show.
 */
export function asMeant(fields: Sides<Field | undefined>): Sides<Field | undefined> {
  const isShutOut = ({ parts }: Field): boolean => parts.some(isDeclaration) && parts.some(isShutting);
  if (!fields.before || !isShutOut(fields.before) || (fields.after && !isShutOut(fields.after))) return fields;
  return mapSides(fields, (field) => {
    const parts = field?.parts.filter((part) => !isShutting(part)) ?? [];
    return field && { ...field, parts, isForbidden: parts.some(allowsNothing) };
  });
}

const isShutting = (part: Part): boolean => !isDeclaration(part) && allowsNothing(part);

/** The field, if a value of this direction may hold it. */
export function present(field: Field | undefined): Field | undefined {
  return field && !field.isOfOtherDirection && (!field.isForbidden || field.required) ? field : undefined;
}

/** The fields that a value of this shape may hold. */
export function namesIn(shape: Shape): string[] {
  if (shape.kind !== 'object') return [];
  return [...fieldsOf(shape)].flatMap(([name, field]) => (present(field) ? [name] : []));
}

/** Whether a condition names a field, which a sender may then have although the object does not declare it. */
export function isInCondition({ parts, value }: Shape, name: string): boolean {
  return parts.some(({ schema }) => {
    const { dependentRequired = {}, dependentSchemas = {} } = schema;
    const conditional = [schema.if, schema.then, schema.else, ...Object.values(dependentSchemas)];
    const rules = conditional.flatMap((one) => (one ? alternativesOf(one, value.side.schemas) : []));
    const named = rules.flatMap(({ properties = {}, required = [] }) => [...Object.keys(properties), ...required]);
    return [...named, ...Object.values(dependentRequired).flat()].includes(name);
  });
}
