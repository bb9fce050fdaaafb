// A small shop, and a way to ask whom an edit of its spec hits.
import { int, json, listOf, named, openapi, record, text } from '../support/openapi.js';
import { makeProject } from '../support/project.js';

const pet = (kind, fields) => record({ kind: { type: 'string', enum: [kind] }, name: { ...text }, ...fields });

/** No two places share an object, so an edit changes one place. */
export const shop = () =>
  JSON.parse(
    JSON.stringify(
      openapi(
        {
          'GET /orders': {
            operationId: 'listOrders',
            parameters: [{ in: 'query', name: 'limit', schema: { ...int, maximum: 100, default: 10 } }],
            responses: { 200: { ...json(listOf(named('Order'))), headers: { 'X-Total': { schema: int } } } },
          },
          'POST /orders': {
            operationId: 'createOrder',
            requestBody: { ...json(named('NewOrder')), required: true },
            responses: { 201: json(named('Order')), 422: json(named('Problem')) },
          },
          'GET /orders/{id}': {
            operationId: 'getOrder',
            responses: { 200: json(named('Order')), 404: json(named('Problem')) },
          },
          'DELETE /orders/{id}': { operationId: 'deleteOrder' },
          'POST /pets': {
            operationId: 'addPet',
            requestBody: json(named('Pet')),
            responses: { 201: json(named('Pet')) },
          },
        },
        {
          servers: [{ url: 'http://127.0.0.1/v1' }],
          schemas: {
            NewOrder: record({ 'note?': text, 'coupon?': text, 'lines?': listOf(named('Line')) }),
            Order: {
              allOf: [
                record({ id: int, 'name?': text }),
                record({
                  'customer?': named('Customer'),
                  'payer?': named('Customer'),
                  'lines?': listOf(named('Line')),
                  'byDepot?': { type: 'object', additionalProperties: named('Line') },
                  'parent?': named('Order'),
                }),
              ],
            },
            Customer: record({ 'name?': text, 'email?': text }),
            Line: record({ 'sku?': text, 'qty?': int }),
            Problem: record({ 'message?': text }),
            Pet: { oneOf: [named('Cat'), named('Dog')] },
            Cat: pet('cat', { 'lives?': int }),
            Dog: pet('dog', { 'breed?': text }),
          },
        },
      ),
    ),
  );

/** `edit` gets the schemas and the paths of the new spec. `prepare` gets those of both. */
export async function diffWith(files, args, edit, prepare = () => {}) {
  const [before, after] = [shop(), shop()];
  for (const spec of [before, after]) prepare(spec.components.schemas, spec.paths, spec);
  edit(after.components.schemas, after.paths, after);
  const project = makeProject({ 'old.json': before, 'new.json': after, ...files });
  const reports = ['-r', 'cli,json', '--reporter-json-export', 'diff.json'];
  const result = await project.waybill(['diff', 'old.json', 'new.json', ...args, ...reports]);
  const report = result.code === 2 ? '{}' : project.read('diff.json');
  return { ...result, report, changes: JSON.parse(report).changes };
}

export const detailsOf = ({ changes }) => [
  ...new Set(changes.flatMap(({ consumers = [] }) => consumers.map(({ detail }) => detail))),
];

export const drop = (schema, field) => (schemas) => delete schemas[schema].properties[field];
export const limit = (schema, field, keywords) => (schemas) =>
  Object.assign(schemas[schema].properties[field], keywords);
export const demand = (schema, field) => (schemas) => {
  schemas[schema].properties[field] ??= text;
  schemas[schema].required = [...(schemas[schema].required ?? []), field];
};
export function answer202(_, paths) {
  const { responses } = paths['/orders'].post;
  responses[202] = responses[201];
  delete responses[201];
}
export function askForKey(_, paths, spec) {
  spec.components.securitySchemes.key = { type: 'apiKey', in: 'header', name: 'X-Key' };
  paths['/orders/{id}'].get.security = [{ key: [] }];
}
