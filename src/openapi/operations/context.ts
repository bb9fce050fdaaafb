import type { SecurityScheme } from '../../model/index.js';
import type { Node } from '../documents/index.js';
import type { SchemaTable } from '../schemas/index.js';

/** What the readers of an operation's parts share. */
export interface Context {
  root: Node;
  table: SchemaTable;
  securitySchemes: Record<string, SecurityScheme>;
}

/** An optional field, to spread: it is left out instead of being `undefined`. */
export function given<K extends string, V>(key: K, value: V | undefined): { [key in K]?: V } {
  return value === undefined ? {} : ({ [key]: value } as { [key in K]: V });
}

export function descriptionOf(node: Node): { description?: string } {
  return given('description', node.optional('description').text);
}
