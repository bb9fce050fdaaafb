// Webhooks and callbacks are requests that the API sends. No run tests them, but `waybill diff` compares them.
import type { Webhook } from '../api.js';
import { type Node, isMethod } from '../documents/index.js';
import type { ReadContext } from './context.js';
import { readContent } from './media.js';
import { declaredParameters, readParameters } from './parameters.js';

/** Reads the `webhooks` of a document, or the `callbacks` of the operation whose key is `of`. */
export function readWebhooks(map: Node, context: ReadContext, of?: string): void {
  if (map.names.length === 0) return;
  if (!context.isCompared) {
    const kind = of === undefined ? 'Webhooks' : 'Callbacks';
    const message = `${kind} are requests that the API sends, so they are not tested (${map.names.length} here).`;
    return map.warn({ code: 'webhooks-not-tested', message });
  }
  for (const name of map.names.filter((key) => !key.startsWith('x-'))) {
    const entry = map.optional(name);
    // A callback has one more level, for the expressions that give its URL.
    for (const url of of === undefined ? [undefined] : entry.names) {
      const item = url === undefined ? entry : entry.optional(url);
      for (const method of item.names.filter(isMethod)) {
        context.webhooks.push({ name, of, url, ...readRequest(item, method, context) });
      }
    }
  }
}

function readRequest(item: Node, method: string, context: ReadContext): Omit<Webhook, 'name' | 'of' | 'url'> {
  const node = item.optional(method);
  const parameters = readParameters(declaredParameters(item, node), true, context);
  const headers = parameters.filter((parameter) => parameter.in === 'header');
  return {
    method: method.toUpperCase(),
    content: readContent(node.optional('requestBody'), context),
    headers: headers.map(({ name, required, schema, pointer }) => ({ name, required, schema, pointer })),
    pointer: node.pointer,
  };
}
