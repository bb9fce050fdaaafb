import { expect, test } from 'vitest';
import { readCollection } from '../../src/collection/index.js';
import { SCHEMA_URL } from '../../src/collection/walk.js';
import { makeProject } from '../support/project.js';

const read = (content) => readCollection('c.json', makeProject({ 'c.json': content }).dir);

test("reads v2.0 in the Postman API's wrapper as v2.1", async () => {
  const request = { url: '/a', auth: { type: 'bearer', bearer: { token: '{{t}}' } } };
  const info = { name: 'Old', schema: SCHEMA_URL.replace('2.1', '2.0') };
  expect(await read({ collection: { info, item: [{ name: 7, event: null, request }] } })).toEqual({
    info: { name: 'Old', schema: SCHEMA_URL },
    item: [{ name: '7', request: { url: '/a', auth: { type: 'bearer', bearer: [{ key: 'token', value: '{{t}}' }] } } }],
  });
});

test.each([
  [{ openapi: '3.0.0' }, /an OpenAPI document/],
  [{ name: 'Stage', values: [] }, /an environment/],
  [{ requests: [] }, /v1 format/],
  [[], /no "item" list/],
  [{ item: [{ item: [null] }] }, /c\.json:5: \$\.item\[0\]\.item\[0\] must be an object/],
  [{ item: [{ name: 'Lost' }] }, /c\.json:3: .* have a "request"/],
])('says what is wrong with %j', async (content, message) => {
  await expect(read(content)).rejects.toThrow(message);
});
