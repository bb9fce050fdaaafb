import { expect, it } from 'vitest';
import { basePathOf, createRouter } from '../../../src/schema/index.js';

const paths = ['/', '/pets/{id}', '/pets/mine', '/pets/{name}', '/pets/{id}:feed', '/{any}/mine', '/f/{name}.{type}'];
const routes = [...paths, '/café', '/a', '/a/'].map((path) => ({ method: 'GET', path }));
const router = createRouter([...routes, { method: 'PUT', path: '/pets/{id}' }], ['/api/v1']);

it.each([
  ['/pets/mine', { '/pets/mine': {} }],
  ['/api/v1/pets/mine/', { '/pets/mine': {} }],
  ['/api/v1', { '/': {} }],
  ['/pets/7', { '/pets/{id}': { id: '7' }, '/pets/{name}': { name: '7' } }],
  ['/pets/a%2Fb%3Afeed', { '/pets/{id}:feed': { id: 'a%2Fb' } }],
  ['/toys/mine', { '/{any}/mine': { any: 'toys' } }],
  ['/f/a.b.json', { '/f/{name}.{type}': { name: 'a.b', type: 'json' } }],
  ['/caf%c3%a9', { '/café': {} }],
  ['/a/', { '/a/': {} }],
  ['/f/.json', {}],
  ['/%E0%A4%A', {}],
])('routes %s', (path, expected) => {
  expect(Object.fromEntries(router.find('get', path).map(({ route, values }) => [route.path, values]))).toEqual(
    expected,
  );
});

it('knows the methods of a path', () => {
  expect(router.methodsAt('/pets/7')).toEqual(['GET', 'PUT']);
  expect(router.find('POST', '/pets/7')).toEqual([]);
});

it('finds the base path of a server', () => {
  const servers = ['https://a.test/v1/', '/v1', 'a.test:80/v1?x', 'https://a.test'];
  expect(servers.map(basePathOf)).toEqual(['/v1', '/v1', '/v1', '']);
});
