import type { SecurityScheme } from '../../model/index.js';
import type { Webhook } from '../api.js';
import type { Node } from '../documents/index.js';
import type { SchemaTable } from '../schemas/index.js';

/** What the readers of an operation's parts share. */
export interface ReadContext {
  root: Node;
  table: SchemaTable;
  securitySchemes: Record<string, SecurityScheme>;
  /** `waybill diff` reads more of a spec than a run needs. */
  isCompared: boolean;
  /** Gathers the webhooks and callbacks of a spec that is compared. */
  webhooks: Webhook[];
}

export function descriptionOf(node: Node): string | undefined {
  return node.optional('description').text;
}
