import { appendPointer, bodyKind } from '../../core/index.js';
import type { Schema } from '../../schema/index.js';
import type { Operation } from '../api.js';
import type { Node } from '../documents/index.js';
import { normalise } from '../schemas/index.js';
import { type ReadContext, descriptionOf } from './context.js';
import { readContent, readExamples, readSerialisation } from './media.js';
import type { DeclaredParameter } from './parameters.js';

type Body = Operation['body'];

/** From `requestBody`, or from Swagger 2.0's `body` or `formData` parameters. */
export function readRequestBody(operation: Node, declared: DeclaredParameter[], context: ReadContext): Body {
  const written = operation.get('requestBody');
  const content = readContent(written, context);
  const required = written.at('required').isTrue;
  if (content.length > 0) return { required, description: descriptionOf(written), content };

  const consumes = mediaTypes('consumes', operation, context);
  const body = written.at('schema').exists ? written : declared.find((parameter) => parameter.in === 'body')?.node;
  const fields = declared.filter((parameter) => parameter.in === 'formData');
  if (body && fields.length > 0) {
    const message = 'An operation cannot have both a body and formData parameters. Only the body is sent.';
    operation.warn({ code: 'bad-parameter', message });
  }
  if (body) return wholeBody(body, consumes, context);
  if (fields.length > 0) return formBody(operation, fields, consumes, context);
  if (required) {
    written.warn({ code: 'bad-parameter', message: 'This request body has no "content", so none is sent.' });
  }
  return undefined;
}

/** Swagger 2.0's lists: the operation's own, or else the document's. */
export function mediaTypes(key: 'consumes' | 'produces', operation: Node, { root }: ReadContext): string[] {
  const own = operation.get(key);
  return [...new Set((own.exists ? own : root.get(key)).texts())];
}

function wholeBody(node: Node, consumes: string[], { table }: ReadContext): Body {
  const written = node.at('schema').exists ? node.at('schema') : node;
  const schema = table.add(written);
  const examples = readExamples(node, written);
  const types = consumes.length > 0 ? consumes : ['application/json'];
  const content = types.map((mediaType) => ({ mediaType, schema, examples, pointer: node.pointer }));
  return { required: node.at('required').isTrue, description: descriptionOf(node), content };
}

function formBody(operation: Node, fields: DeclaredParameter[], consumes: string[], { table }: ReadContext): Body {
  const schemas = fields.map(({ name, node }): [string, Schema] => [
    name,
    normalise(node.at('schema').exists ? node.at('schema') : node, table),
  ]);
  const required = fields.filter(({ node }) => node.at('required').isTrue).map(({ name }) => name);
  const pointer = appendPointer(operation.pointer, 'parameters');
  const schema = table.put(pointer, {
    type: 'object',
    properties: Object.fromEntries(schemas),
    ...(required.length > 0 && { required }),
  });
  const encoding = Object.fromEntries(fields.map(({ name, node }) => [name, readSerialisation(node, 'form')]));

  const hasFile = schemas.some(([, field]) => (field.items ?? field).format === 'binary');
  const fitting = consumes.filter((type) => bodyKind(type) === 'multipart' || (bodyKind(type) === 'form' && !hasFile));
  const usual = hasFile ? 'multipart/form-data' : 'application/x-www-form-urlencoded';
  const types = fitting.length > 0 ? fitting : [usual];
  const content = types.map((mediaType) => ({ mediaType, schema, examples: [], encoding, pointer }));
  return { required: required.length > 0, content };
}
