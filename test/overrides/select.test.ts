import { expect, test } from 'vitest';
import { selectOperations } from '../../src/overrides/index.js';

const operations = [
  ['GET /plan/{code}', 'getPlans', ['plans']],
  ['POST /plan/{code}', 'createPlan', ['plans']],
  ['GET /admin/users/{id}', 'getUser'],
  ['DELETE /admin/cache'],
  ['GET /files/{id}', 'byId'],
  ['GET /files/{name}', 'byName'],
  ['GET /v1.0/*', 'repos/list'],
].map(([key, id, tags = []]) => ({ key, id, tags, method: key.split(' ')[0], path: key.split(' ')[1] }));

function select(selector, options) {
  const found = selectOperations(selector, operations, options);
  return [found.exact, ...found.operations.map(({ id, key }) => id ?? key)];
}

test.each([
  ['createPlan', [true, 'createPlan']],
  ['POST /plan/{code}', [true, 'createPlan']],
  ['post  /plan/{other}', [true, 'createPlan']],
  ['GET /files/{name}', [true, 'byName']],
  ['GET /v1.0/*', [true, 'repos/list']],
  ['* /admin/*', [false, 'getUser', 'DELETE /admin/cache']],
  ['/admin/*', [false, 'getUser', 'DELETE /admin/cache']],
  ['delete *', [false, 'DELETE /admin/cache']],
  ['* /plan/{x}', [false, 'getPlans', 'createPlan']],
  ['get*', [false, 'getPlans', 'getUser']],
  ['create*', [false, 'createPlan']],
  ['repos/*', [false, 'repos/list']],
  ['*', [false, ...operations.map(({ id, key }) => id ?? key)]],
])('%s', (selector, expected) => expect(select(selector)).toEqual(expected));

test('a tag selects only where tags are allowed', () => {
  expect(select('plans', { tags: true })).toEqual([false, 'getPlans', 'createPlan']);
  expect(() => select('plans')).toThrow('That is a tag');
});

test.each([
  ['createPlna', /^o\.yaml:2: "createPlna" matches no operation.*\n.*Did you mean "createPlan"/],
  ['PUT /plan/{code}', 'That path has: GET /plan/{code}, POST /plan/{code}.'],
  ['GET /files/{x}', 'Write one of: GET /files/{id}, GET /files/{name}.'],
  ['* /v1x0/*', 'unknown-operation'],
  ['*admin*', 'unknown-operation'],
])('%s is refused', (selector, message) => {
  expect(() => select(selector, { place: { file: 'o.yaml', line: 2 } })).toThrow(message);
});
