// OpenAPI 3.2's `querystring` parameter, which is the whole query of a URL in one media type.
import { bodyKind } from '../../core/index.js';
import type { Serialisation } from '../../model/index.js';
import { type Schema, type Schemas, alternativesOf, flatten, own } from '../../schema/index.js';
import type { Operation, Parameter, QueryString } from '../api.js';
import type { ReadContext } from './context.js';
import { readContent, readExamples } from './media.js';
import type { DeclaredParameter } from './parameters.js';

const FORM_TYPE = 'application/x-www-form-urlencoded';

export function readQueryString(declared: DeclaredParameter[], context: ReadContext): QueryString | undefined {
  // The operation's own comes after that of its path.
  const chosen = declared.findLast((one) => one.in === 'querystring');
  if (!chosen) return undefined;
  const { name, node } = chosen;
  for (const other of declared.filter((one) => one !== chosen && one.in === 'querystring')) {
    other.node.warn({ code: 'bad-parameter', message: `A URL has one querystring. Only "${name}" is sent.` });
  }
  const [media] = readContent(node, context);
  if (!media) {
    node.warn({ code: 'misplaced-keyword', message: 'This querystring has no "content". It is read as a form.' });
  }
  const mediaType = media?.mediaType ?? FORM_TYPE;
  const written = node.at('schema');
  const anyValue: Schema = bodyKind(mediaType) === 'form' ? { type: 'object' } : { type: 'string' };
  const keys = Object.values(context.securitySchemes).filter((one) => one.type === 'apiKey');
  const pairs = [...declared, ...keys].filter((one) => one.in === 'query');
  return {
    name,
    required: node.at('required').isTrue,
    mediaType,
    schema: media?.schema ?? (written.exists ? context.table.add(written) : context.table.put(node.pointer, anyValue)),
    encoding: media?.encoding,
    examples: [...readExamples(node, written), ...(media?.examples ?? [])],
    beside: pairs.map((one) => one.name),
    pointer: node.pointer,
  };
}

/** Lists the fields of a querystring as query parameters, so that they are inferred, overridden and probed as those are. */
export function withQueryFields(operation: Operation, schemas: Schemas): Operation {
  const { queryString } = operation;
  if (!queryString) return operation;
  const fields = fieldsOf(queryString, schemas).filter(({ name }) => !queryString.beside.includes(name));
  return { ...operation, parameters: [...operation.parameters, ...fields] };
}

function fieldsOf(queryString: QueryString, schemas: Schemas): Parameter[] {
  const { name, required, mediaType, schema, encoding, examples, pointer } = queryString;
  const shapes = alternativesOf(schema, schemas);
  const kind = bodyKind(mediaType);
  const hasFields = kind === 'form' || (kind === 'json' && shapes.some(({ type }) => type === 'object'));
  if (!hasFields)
    return [{ in: 'query', name, required, style: 'querystring', explode: false, schema, examples, pointer }];

  const { required: requiredNames = [] } = flatten(schema, schemas);
  // The declaration nearest to the top wins.
  const properties = Object.fromEntries(shapes.toReversed().flatMap((shape) => Object.entries(shape.properties ?? {})));
  return Object.entries(properties)
    .filter(([, field]) => !flatten(field, schemas).readOnly)
    .map(([fieldName, field]) => ({
      in: 'query',
      name: fieldName,
      required: requiredNames.includes(fieldName),
      description: flatten(field, schemas).description,
      ...(own(encoding, fieldName) ?? usualEncoding(field, schemas)),
      schema: field,
      examples: [],
      pointer,
    }));
}

/** In a form, an object travels as JSON. */
function usualEncoding(field: Schema, schemas: Schemas): Serialisation {
  const shape = flatten(field, schemas);
  const { type } = shape.items ? flatten(shape.items, schemas) : shape;
  return { style: 'form', explode: true, ...(type === 'object' && { mediaType: 'application/json' }) };
}
