import { expect, test } from 'vitest';
import { requestsOf } from '../../src/collection/index.js';
import { int, json, named, openapi, record, text } from '../support/openapi.js';
import { build, step } from './harness.js';

const query = (name, description, schema = text) => ({ in: 'query', name, description, schema });

async function itemsOf(operations, { schemas, ...options } = {}) {
  const steps = Object.keys(operations).map((route) => step(route, { operation: route }));
  const collection = await build(steps, { spec: openapi(operations, { schemas }), ...options });
  return requestsOf(collection).map(({ item }) => item);
}

test('parameters of one name keep the description and type of their own operation', async () => {
  const items = await itemsOf({
    'GET /a': { parameters: [query('page', 'A number', int), query('q', 'Words')] },
    'GET /b': { parameters: [query('q', 'Words'), query('page', 'A token')] },
  });
  const words = { key: 'q', value: '<string>', description: 'Words', disabled: true };
  expect(items.map(({ request }) => request.url.query)).toEqual([
    [{ key: 'page', value: '<integer>', description: 'A number', disabled: true }, words],
    [words, { key: 'page', value: '<string>', description: 'A token', disabled: true }],
  ]);
});

test('an operation keeps the order of more parameters than the converter gets at once', async () => {
  const names = Array.from({ length: 100 }, (_, index) => `p${index}`);
  const [item] = await itemsOf({ 'GET /a': { parameters: names.map((name) => query(name)) } });
  expect(item.request.url.query.map(({ key }) => key)).toEqual(names);
});

test('a collection that is only run has no descriptions and no disabled parameters', async () => {
  const [item] = await itemsOf({ 'GET /a': { description: 'Lists', parameters: [query('q')] } }, { examples: false });
  expect(item.request).toEqual({
    method: 'GET',
    header: [],
    url: expect.not.objectContaining({ query: expect.anything() }),
  });
});

test('named schemas that are written alike each get their own tag in an example', async () => {
  const schemas = {
    Pet: { ...record({ kind: text }), discriminator: { propertyName: 'kind' } },
    Cat: { allOf: [named('Pet')] },
    Dog: { allOf: [named('Pet')] },
  };
  const replying = (name) => ({ responses: { 200: json(named(name)) } });
  const items = await itemsOf({ 'GET /cat': replying('Cat'), 'GET /dog': replying('Dog') }, { schemas });
  expect(items.map(({ response }) => JSON.parse(response[0].body).kind)).toEqual(['Cat', 'Dog']);
});
