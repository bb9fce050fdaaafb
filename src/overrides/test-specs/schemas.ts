import { type Json, isObject, variablesIn } from '../../core/index.js';
import { type Node, SchemaTable } from '../../openapi/index.js';
import type { Schema, Schemas } from '../../schema/index.js';

export interface BodySchemas {
  schemas: Schemas;
  /** A bare `$ref` for each expected `body`, by its pointer. */
  bodies: Map<string, Schema>;
}

/** Puts the definitions and every expected body into one table, where `$ref`s stay references. */
export function readBodySchemas(root: Node): BodySchemas {
  const table = new SchemaTable(root, true);
  for (const [, definition] of root.at('schema').at('definitions').entries()) table.enqueue(definition);
  const written = root
    .at('specs')
    .items()
    .map((spec) => spec.at('expected'))
    .flatMap((expected) => [expected, expected.at('immediateResponse'), expected.at('asyncResponse')])
    .map((response) => response.at('body'))
    .filter(({ exists }) => exists);
  const bodies = new Map(written.map((body) => [body.pointer, table.add(body)]));
  return { bodies, schemas: table.finish() };
}

/** The variables in each `const` and `enum` that a schema leads to. */
export function variablesOf(schema: Schema, schemas: Schemas): string[] {
  const reached = new Set<string>();
  function search(node: Json): string[] {
    if (Array.isArray(node)) return node.flatMap(search);
    if (!isObject(node)) return [];
    if (typeof node.$ref === 'string') reached.add(node.$ref);
    return Object.entries(node).flatMap(([key, value]) =>
      key === 'const' || key === 'enum' ? variablesIn(value) : search(value),
    );
  }
  const found = search(schema as Json);
  // The set grows as it is walked.
  for (const key of reached) found.push(...search((schemas[key] ?? {}) as Json));
  return [...new Set(found)];
}
