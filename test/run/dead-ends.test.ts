import { expect, test } from 'vitest';
import { startServer } from '../support/server.js';
import { request, run, suiteOf } from './running.js';

const jump = (target) => `pm.execution.setNextRequest(${JSON.stringify(target)});`;
const lost = 'setNextRequest found no request named "Chekout", so it ended the run. Did you mean "Checkout"?';

test.each([
  ['a mistyped name', { test: jump('Chekout') }, ['GET /cart'], [lost]],
  ['a mistyped name before the request', { before: jump('Chekout') }, ['GET /cart'], [lost]],
  [
    'a name that a later call corrects',
    { before: jump('Chekout'), test: jump('Checkout') },
    ['GET /cart', 'GET /pay'],
    [],
  ],
  ['an id', { test: jump('last') }, ['GET /cart', 'GET /pay'], []],
  ['null', { test: jump(null) }, ['GET /cart'], []],
  ['null in quotes', { test: jump('null') }, ['GET /cart'], []],
])('setNextRequest with %s', async (_, scripts, routes, warnings) => {
  const server = await startServer(() => ({}));
  const checkout = { ...request('GET /pay', { name: 'Checkout' }), id: 'last' };
  const { results } = await run(suiteOf(server, [request('GET /cart', scripts), request('GET /between'), checkout]));
  expect(server.routes()).toEqual(routes);
  expect(results.flatMap((result) => result.warnings.map(({ actual }) => actual))).toEqual(warnings);
});
