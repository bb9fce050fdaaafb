import type { SecurityScheme } from '../../model/index.js';
import type { Webhook } from '../api.js';
import type { Node } from '../documents/index.js';
import type { SchemaTable } from '../schemas/index.js';

/** What the readers of an operation's parts share. */
export interface ReadContext {
  root: Node;
  table: SchemaTable;
  securitySchemes: Record<string, SecurityScheme>;
  /** Gathers the webhooks and callbacks, if they are wanted. */
  webhooks?: Webhook[];
}

export function descriptionOf(node: Node): string | undefined {
  return node.optional('description').text;
}
