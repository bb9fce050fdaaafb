// Short ways to write the small specs that tests need.

export const text = { type: 'string' };
export const int = { type: 'integer' };
export const named = (name) => ({ $ref: `#/components/schemas/${name}` });
export const listOf = (items) => ({ type: 'array', items });

/** An object schema. A field whose name ends in `?` is optional. */
export function record(fields) {
  const required = Object.keys(fields).filter((name) => !name.endsWith('?'));
  const properties = Object.entries(fields).map(([name, schema]) => [name.replace(/\?$/, ''), schema]);
  return { type: 'object', properties: Object.fromEntries(properties), ...(required.length > 0 && { required }) };
}

/** A reply or a request body of JSON. */
export const json = (schema) => ({ description: 'JSON', content: { 'application/json': { schema } } });

/**
 * A document from operations keyed by route: `{ 'GET /pets/{id}': { responses } }`.
 * An operation answers 204 and has integer path parameters, unless it says otherwise.
 */
export function openapi(operations, { schemas = {}, securitySchemes = {}, ...rest } = {}) {
  const paths = {};
  for (const [route, { parameters = [], ...operation }] of Object.entries(operations)) {
    const [method, path] = route.split(' ');
    const implied = [...path.matchAll(/\{(.+?)\}/g)]
      .filter(([, name]) => !parameters.some((declared) => declared.in === 'path' && declared.name === name))
      .map(([, name]) => ({ in: 'path', name, required: true, schema: int }));
    paths[path] ??= {};
    paths[path][method.toLowerCase()] = {
      parameters: [...implied, ...parameters],
      responses: { 204: { description: 'No content' } },
      ...operation,
    };
  }
  return {
    openapi: '3.0.3',
    info: { title: 'Test API', version: '1.0' },
    paths,
    components: { schemas, securitySchemes },
    ...rest,
  };
}
