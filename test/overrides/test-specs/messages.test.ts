import fc from 'fast-check';
import { expect, test } from 'vitest';
import { matchesTopic } from '../../../src/runtime/rabbitmq/routing.js';
import { startPostman } from '../../support/postman.js';
import { makeProject } from '../../support/project.js';
import { startStandIn, takes } from '../../support/rabbitmq.js';
import { startServer } from '../../support/server.js';
import { makeBench } from './message-bench.js';
import { BY_MESSAGE, messageCases, spec } from './message-cases.js';

messageCases(startStandIn);

test('RabbitMQ gets no header and no cookie of the target, even at the same address', async () => {
  const server = await startServer(() => ({ json: { routed: true }, headers: { 'set-cookie': 'session=abc' } }));
  const { waybill } = makeProject({
    'tests.yaml': `specs: [{ title: Logs in, url: /login }, { title: Sends, ${BY_MESSAGE} }]`,
  });
  const headers = ['--header', 'Authorization: Bearer target', '--header', 'X-Key: target'];
  const urls = ['--base-url', server.url, '--rabbitmq-url', `${server.url}/rabbit/api/`];
  expect(await waybill(['run', '--tests', 'tests.yaml', ...urls, ...headers])).toMatchObject({ code: 0 });
  const [target, broker] = server.seen;
  expect(target.headers).toMatchObject({ authorization: 'Bearer target', 'x-key': 'target' });
  expect(broker.path).toBe('/rabbit/api/exchanges/%2F/shop/publish');
  expect(broker.headers.authorization).toBe(`Basic ${btoa('guest:guest')}`);
  expect(JSON.stringify(broker.headers)).not.toMatch(/target|session/);
});

test('a built collection asks for the broker, and takes it from the flags', async () => {
  const { bind, take, write, waybill, run } = await makeBench(await startStandIn());
  await bind('service', 'shop', '#');
  write('tests.yaml', `specs: [{ title: Sends, ${BY_MESSAGE} }]`);
  await waybill(['build', '--tests', 'tests.yaml', '--out', 'c.json']);
  expect(await waybill(['run', 'c.json'])).toMatchObject({
    code: 2,
    output: expect.stringContaining('--rabbitmq-url'),
  });
  expect(await run('c.json')).toMatchObject({ code: 0 });
  expect(await take('service')).toHaveLength(1);
});

test("publishing uploads the tests and the virtual host, and not the broker's address", async () => {
  const { env, held } = await startPostman();
  const { waybill } = makeProject({ 'tests.yaml': spec(BY_MESSAGE) });
  const broker = ['--rabbitmq-url', 'http://me:hunter2@127.0.0.1:15672', '--rabbitmq-vhost', 'staging'];
  const args = ['publish', '--tests', 'tests.yaml', '--workspace', 'Team', '--monitor', '0 * * * *', ...broker];
  expect(await waybill(args, env)).toMatchObject({ code: 0 });
  expect(held.environments[0].value.values).toMatchObject([{ key: 'rabbitmqUrl', value: '', type: 'secret' }]);
  expect(JSON.stringify(held)).toContain('"staging"');
  expect(JSON.stringify(held)).not.toContain('hunter2');
});

test('a server that is not RabbitMQ passes nothing', async () => {
  const server = await startServer(() => ({ body: 'Welcome' }));
  const { waybill } = makeProject({ 'tests.yaml': spec(BY_MESSAGE) });
  const { code, output } = await waybill(['run', '--tests', 'tests.yaml', '--rabbitmq-url', server.url]);
  expect(code).toBe(1);
  expect(output).toContain('expected its management API at rabbitmqUrl, got 200: "Welcome"');
});

test.each([
  [[], /tests.yaml:8: There is no RabbitMQ.*\n.*--rabbitmq-url/],
  [['--rabbitmq-url', 'amqp://me:hunter2@127.0.0.1'], /management API, not of AMQP/],
  [['--rabbitmq-url', 'http://127.0.0.1:2/hunter2@127.0.0.1'], /percent-encoded/],
])('a run with %j is refused', async (args, message) => {
  const { waybill } = makeProject({ 'tests.yaml': spec(BY_MESSAGE) });
  const { code, output } = await waybill(['run', '--tests', 'tests.yaml', ...args]);
  expect([code, output]).toEqual([2, expect.stringMatching(message)]);
  expect(output).not.toContain('hunter2');
});

test('a topic matches as its regular expression does', () => {
  const dotted = (minLength, ...words) =>
    fc.array(fc.constantFrom(...words), { minLength, maxLength: 5 }).map((all) => all.join('.'));
  const agree = (pattern, key) => matchesTopic(pattern, key) === takes('topic', pattern, key);
  fc.assert(fc.property(dotted(1, 'a', 'b', '*', '#'), dotted(0, 'a', 'b'), agree), { seed: 1, numRuns: 1000 });
});
