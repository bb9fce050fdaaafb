import { baseMediaType, matchMediaType, successStatuses } from '../../core/index.js';
import type { Link, Media, Reply } from '../api.js';
import type { Node } from '../documents/index.js';
import { exampleValue } from '../schemas/index.js';
import { mediaTypes } from './body.js';
import type { ReadContext } from './context.js';
import { readContent, readExamples } from './media.js';
import { schemaOf } from './parameters.js';

/** A link can be read only when every operation is known, so it waits here. */
export interface PendingLink {
  name: string;
  node: Node;
  into: Link[];
}

export function readReplies(operation: Node, context: ReadContext, links: PendingLink[]): Record<string, Reply> {
  const written = new Map<string, Node>();
  for (const [key, node] of operation.get('responses').entries()) {
    if (key.startsWith('x-')) continue;
    const status = /^default$/i.test(key) ? 'default' : /^[1-5](\d\d|XX)\b/.exec(key.trim().toUpperCase())?.[0];
    if (status !== key) {
      const reading = status ? `It is read as ${status}.` : 'Its reply is ignored.';
      node.warn({ code: 'bad-status', message: `"${key}" is not a status as OpenAPI writes them. ${reading}` });
    }
    if (status && (status === key || !written.has(status))) written.set(status, node);
  }

  const successes = successStatuses([...written.keys()]);
  const produces = mediaTypes('produces', operation, context);
  const replies: Record<string, Reply> = {};
  for (const [status, node] of written) {
    node.isNeeded = successes.includes(status);
    replies[status] = readReply(node.follow(), produces, context, links);
  }
  if (successes.length === 0) {
    operation.warn({ code: 'no-success-reply', message: 'This operation declares no success reply. Any 2xx passes.' });
    replies['2XX'] = { description: '', content: [], headers: [], links: [], pointer: operation.pointer };
  }
  return replies;
}

function readReply(node: Node, produces: string[], context: ReadContext, pending: PendingLink[]): Reply {
  const links: Link[] = [];
  for (const [name, link] of [...node.optional('links').entries(), ...node.optional('x-links').entries()]) {
    pending.push({ name, node: link.follow(), into: links });
  }
  const headers = node
    .get('headers')
    .entries()
    .filter(([name]) => name.toLowerCase() !== 'content-type')
    .map(([name, written]) => {
      const header = written.follow();
      const schema = readContent(header, context)[0]?.schema ?? schemaOf(header, context);
      const examples = readExamples(header, header.at('schema')).map(({ value }) => value);
      const required = header.at('required').isTrue;
      return { name, required, schema, ...(examples.length > 0 && { examples }), pointer: header.pointer };
    });
  return {
    description: node.optional('description').text ?? node.text ?? '',
    content: node.at('content').exists ? readContent(node, context) : swaggerContent(node, produces, context),
    headers,
    links,
    pointer: node.pointer,
  };
}

/** If the spec names no media type, a file or a plain string may come as any. */
function defaultMediaTypes(schema: Node): string[] {
  const type = schema.follow().at('type').value;
  if (type === 'file') return ['*/*'];
  return type === 'string' ? ['application/json', '*/*'] : ['application/json'];
}

function swaggerContent(reply: Node, produces: string[], { table }: ReadContext): Media[] {
  const written = reply.at('schema');
  const examples = reply.optional('examples');
  const shown = examples.names.filter((name) => name.includes('/'));
  if (!written.exists && shown.length === 0) return [];
  const schema = written.exists ? table.add(written) : undefined;
  const usual = defaultMediaTypes(written);
  const assumed = [...shown, ...usual.filter((name) => !shown.map(baseMediaType).includes(name))];
  return (produces.length > 0 ? produces : assumed).map((mediaType) => {
    const key = matchMediaType(mediaType, shown);
    const value = key === undefined ? undefined : exampleValue(examples.at(key), written);
    return { mediaType, schema, examples: value === undefined ? [] : [{ value }], pointer: reply.pointer };
  });
}
