import { expect, test } from 'vitest';
import { planSuite } from '../../../src/app/suites/spec.js';
import { makeProject } from '../../support/project.js';

const planOf = (files, settings) => planSuite(settings, makeProject(files).dir);
const RABBIT = 'type: rabbit\n    exchange: shop';

test.each([
  ['url: /a\n    expect: {}', /:4: Unknown key "expect".*\n.*"expected"/],
  ['method: get', /:2: The key "url" is missing/],
  ['type: rabbit', /:2: The key "exchange" is missing/],
  ['url: /a\n    url: /b', /:4: The key "url" is repeated/],
  ['url: /a\n    exchange: shop', /:4: "exchange" is for a message/],
  [`${RABBIT}\n    expected: { status: 200 }`, /:5: "status" describes a reply/],
  ['url: /a\n    expected: { status: 200, immediateResponse: {} }', /:4: "status" stands beside/],
  ['url: /a\n    expected: { body: { name: Rex } }', /:4: Unknown key "name"/],
  ['url: /a\n    expected: { body: { title: Emma } }', /:4: .* with only title it checks nothing/],
  ['url: /a\n    expected: { body: { items: { requierd: [id] } } }', /:4: Unknown key "requierd".*\n.*"required"/],
  ["url: /a\n    expected: { body: { $ref: '#/schema/definitions/Post' } }", /:4: The \$ref .* leads nowhere/],
  [`${RABBIT}\n    expected: { asyncResponse: { exchange: shop, within: 5 } }`, /:5: "5" is not a duration/],
  [`${RABBIT}\n    expected: { asyncResponse: { exchange: '' } }`, /:5: .* no queue can listen to the default/],
  ['url: /a\n    capture: { id: id }', /:4: "id" is not a JSONPath/],
  ['url: /a\n    fixture: posts', /:4: There is no fixture "posts"/],
  ['url: /a\n  - { title: One, url: /b }', /:4: The test "One" is defined at tests.yaml:2 already/],
])('a test with %j is refused at its line', async (rest, message) => {
  const files = { 'tests.yaml': `specs:\n  - title: One\n    ${rest}\n` };
  await expect(planOf(files, { tests: ['tests.yaml'] })).rejects.toThrow(message);
});

test('a step that is a message takes no key of a request', async () => {
  const files = { 'o.yaml': 'setup:\n  - publish: { exchange: shop }\n    body: { $.id: 1 }\n' };
  await expect(planOf({ ...files, 't.yaml': '' }, { tests: ['t.yaml'], overrides: ['o.yaml'] })).rejects.toThrow(
    /o.yaml:3: "body" is for a request/,
  );
});

test('two files of one name keep their schemas apart', async () => {
  const file = (type) => `specs: [{ title: A ${type}, url: /a, expected: { body: { type: ${type} } } }]`;
  const files = { 'a/t.yaml': file('array'), 'b/t.yaml': file('object') };
  const { plan, loaded } = await planOf(files, { tests: Object.keys(files) });
  const keys = plan.folders.map(({ steps }) => steps[0].testSpec.body.$ref);
  expect(keys.map((key) => [loaded.api.schemas[key].type, loaded.locate(key).file])).toEqual([
    ['array', 'a/t.yaml'],
    ['object', 'b/t.yaml'],
  ]);
});
