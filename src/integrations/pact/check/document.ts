import { toText } from '../../../core/index.js';
import type { SecurityScheme } from '../../../model/index.js';
import type { Api, Media, Operation } from '../../../openapi/index.js';
import { type Schema, flatten } from '../../../schema/index.js';

/** The comparator's router refuses many real paths, so waybill finds the operation, and gives it a simple route. */
export const STAND_IN_METHOD = 'post';
export const standInPath = (index: number): string => `/${index}`;

/**
 * A spec of any version and any number of files, as the one OpenAPI 3.0 document that the comparator can read. It lists
 * what is declared, but has no schemas for bodies and parameters: values.ts judges those.
 */
export function toComparatorSpec({ operations, securitySchemes, schemas }: Api): object {
  const contentOf = (content: Media[]): object =>
    Object.fromEntries(content.map(({ mediaType, schema }) => [mediaType, schema ? { schema: {} } : {}]));

  /** A header is text, which the comparator turns into a number or a boolean where the type asks for one. */
  function headerSchema(schema: Schema = {}): Schema {
    const { type, format, minimum, maximum, minLength, maxLength, enum: choices } = flatten(schema, schemas);
    // The comparator knows no bigint.
    const bounds = { minimum: minimum && Number(minimum), maximum: maximum && Number(maximum) };
    if (type === 'integer' || type === 'number' || type === 'boolean') return { type, ...bounds };
    return type === 'string' ? { type, format, minLength, maxLength, enum: choices?.map(toText) } : {};
  }

  const toOperation = ({ parameters, body, replies, security }: Operation): object => ({
    security,
    parameters: parameters.map(({ name, in: place }) => ({ name, in: place, schema: {} })),
    requestBody: body && { content: contentOf(body.content) },
    responses: mapValues(replies, ({ content, headers }) => ({
      content: contentOf(content),
      headers: Object.fromEntries(headers.map(({ name, schema }) => [name, { schema: headerSchema(schema) }])),
    })),
  });
  return {
    openapi: '3.0.3',
    // Without these, the environment variable QUIRKS could make the comparator lenient.
    info: {
      'x-opc-config-no-authorization-schema': false,
      'x-opc-config-no-validate-request-body-unless-application-json': false,
    },
    paths: Object.fromEntries(
      operations.map((one, index) => [standInPath(index), { [STAND_IN_METHOD]: toOperation(one) }]),
    ),
    components: { securitySchemes: mapValues(securitySchemes, toScheme) },
  };
}

function toScheme(scheme: SecurityScheme): object {
  if (scheme.type !== 'bearer') return scheme;
  const isBearer = /^bearer$/i.test(scheme.prefix);
  return isBearer ? { type: 'http', scheme: 'bearer' } : { type: 'apiKey', in: 'header', name: 'Authorization' };
}

function mapValues<T>(record: Record<string, T>, change: (value: T) => object): object {
  return Object.fromEntries(Object.entries(record).map(([key, value]) => [key, change(value)]));
}
