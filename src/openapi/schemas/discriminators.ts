import { pointerKeys, unescapeComponent } from '../../core/index.js';
import type { Schema, Schemas } from '../../schema/index.js';

export interface Discriminated {
  schema: Schema;
  pointer: string;
}

/** Adds to each `mapping` the names that it leaves implicit: of the alternatives, or else of the heirs. */
export function completeMappings(owners: Discriminated[], schemas: Schemas, aliases: Map<string, string>): void {
  if (owners.length === 0) return;
  // A component that is only a $ref, to a file say, is the same schema under its proper name.
  const identity = (key: string): string => {
    const { $ref, allOf, properties } = schemas[key] ?? {};
    return $ref !== undefined && !allOf && !properties ? identity($ref) : key;
  };
  const properKeys = new Map<string, string>();
  const heirs = new Map<string, string[]>();
  for (const [key, schema] of Object.entries(schemas)) {
    if (implicitTagOf(key) === undefined) continue;
    const self = identity(key);
    if (key !== self && !key.endsWith('#') && !self.startsWith('#') && !properKeys.has(self)) properKeys.set(self, key);
    for (const parent of key === self ? parentsOf(schema).map(identity) : []) {
      heirs.set(parent, [...(heirs.get(parent) ?? []), key]);
    }
  }

  function family(pointer: string): string[] {
    const founder = pointer.replace(/(\/allOf\/\d+)+$/, '');
    const members = new Set([founder]);
    for (const member of members) for (const heir of heirs.get(member) ?? []) members.add(heir);
    members.delete(founder);
    return Object.hasOwn(schemas, founder) ? [...members, founder] : [...members];
  }

  for (const { schema, pointer } of owners) {
    if (!schema.discriminator) continue;
    const mapping = new Map(Object.entries(schema.discriminator.mapping));
    const mapped = new Set([...mapping.values()].map(identity));
    const alternatives = (schema.oneOf ?? schema.anyOf)?.flatMap(({ $ref }) => $ref ?? []);
    for (const key of alternatives ?? family(pointer)) {
      const name = aliases.get(identity(key)) ?? implicitTagOf(properKeys.get(key) ?? key);
      if (name !== undefined && !mapping.has(name) && !mapped.has(identity(key))) mapping.set(name, key);
    }
    schema.discriminator.mapping = Object.fromEntries(mapping);
  }
}

function parentsOf({ $ref, allOf = [] }: Schema): string[] {
  return [...($ref === undefined ? [] : [$ref]), ...allOf.flatMap(parentsOf)];
}

/** The name of a component, of a schema at the top of a file, or of the file that is a schema. */
function implicitTagOf(key: string): string | undefined {
  const file = key.slice(0, key.indexOf('#'));
  const keys = pointerKeys(key.slice(file.length));
  if (keys.length === 0) return unescapeComponent(file.replace(/^.*\/|\.\w+$/g, ''));
  return keys.length === 1 || /^(schemas|definitions|\$defs)$/.test(keys.at(-2) ?? '') ? keys.at(-1) : undefined;
}
