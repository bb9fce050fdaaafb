import type { SecurityScheme } from '../../model/index.js';
import type { Node } from '../documents/index.js';
import type { SchemaTable } from '../schemas/index.js';

/** What the readers of an operation's parts share. */
export interface ReadContext {
  root: Node;
  table: SchemaTable;
  securitySchemes: Record<string, SecurityScheme>;
}

/** An object to spread into another: it has the field, or nothing if the value is `undefined`. */
export function optionalField<K extends string, V>(key: K, value: V | undefined): { [key in K]?: V } {
  return value === undefined ? {} : ({ [key]: value } as { [key in K]: V });
}

export function descriptionOf(node: Node): { description?: string } {
  return optionalField('description', node.optional('description').text);
}
