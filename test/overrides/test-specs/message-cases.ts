// What must hold against the stand-in and against real RabbitMQ alike.
import { describe, expect, test, vi } from 'vitest';
import { PASSWORD, USER } from '../../support/rabbitmq.js';
import { startServer } from '../../support/server.js';
import { makeBench } from './message-bench.js';

const BY_HTTP = 'method: post, url: /orders';
export const BY_MESSAGE = 'type: rabbit, exchange: shop, routingKey: order.wanted, body: { id: 7, total: 1 }';
const SOON = 'exchange: shop, within: 400ms';

export const spec = (trigger, wait = 'exchange: shop') => `schema:
  definitions:
    Order:
      required: [id, total]
      properties:
        total: { type: number }
specs:
  - { title: Orders, ${trigger}, expected: { asyncResponse: { ${wait}, body: { $ref: '#/schema/definitions/Order' } } } }
`;

/** `brokerUrl()` gives the management API for one test. */
export function messageCases(brokerUrl) {
  const setUp = async (exchanges) => makeBench(await brokerUrl(), exchanges);

  describe('a request that causes a message', () => {
    test('passes amid other traffic, and leaves the queues of the application as they are', async () => {
      const { publish, serve, bind, take, runTests, queues } = await setUp();
      await bind('audit', 'shop', '#');
      const server = await serve(async () => {
        await publish('shop', 'stock.low', 'not JSON');
        await publish('shop', 'order.placed', { id: 1 });
        await publish('shop', 'order.placed', { id: 7, total: 3 });
      });
      expect(await runTests(spec(BY_HTTP), '--base-url', server.url)).toMatchObject({ code: 0 });
      expect(await queues()).toEqual(['audit']);
      expect(await take('audit')).toHaveLength(3);
    });

    test('passes with a message that still stands behind many others at the deadline', async () => {
      const { publish, serve, runTests } = await setUp();
      const server = await serve(async () => {
        for (let id = 0; id < 420; id++) await publish('shop', 'stock.low', { id });
        await publish('shop', 'order.placed', { id: 7, total: 3 });
      });
      const hasty = spec(BY_HTTP, 'exchange: shop, within: 1ms');
      expect(await runTests(hasty, '--base-url', server.url, '--timeout-request', '0')).toMatchObject({ code: 0 });
    });

    test.each(['direct', 'fanout', 'headers'])('is heard on a %s exchange without a routing key', async (type) => {
      const { publish, serve, bind, runTests } = await setUp({ shop: type });
      for (const key of ['first', 'placed', 'third']) await bind('audit', 'shop', key);
      const server = await serve(() => publish('shop', 'placed', { id: 7, total: 3 }));
      expect(await runTests(spec(BY_HTTP), '--base-url', server.url)).toMatchObject({ code: 0 });
    });

    test('fails by the message that comes nearest to the schema', async () => {
      const { publish, serve, runTests, queues } = await setUp();
      const server = await serve(async () => {
        await publish('shop', 'stock.low', { id: 3 });
        await publish('shop', 'order.placed', { id: 7, total: '3.00' });
        await publish('shop', 'noise', 'text');
      });
      const { code, output } = await runTests(spec(BY_HTTP, SOON), '--base-url', server.url);
      expect(code).toBe(1);
      expect(output).toMatch(/3 that do not match.*"order.placed"/);
      expect(output).toMatch(/\$\.total: expected a number, got "3.00" +\(tests.yaml:6\)/);
      expect(await queues()).toEqual([]);
    });

    test('fails if none comes under the routing key', async () => {
      const { publish, serve, runTests, queues } = await setUp();
      const server = await serve(() => publish('shop', 'order.lost', { id: 7, total: 3 }));
      const { code, output } = await runTests(
        spec(BY_HTTP, `${SOON}, routingKey: '*.placed'`),
        '--base-url',
        server.url,
      );
      expect(code).toBe(1);
      expect(output).toContain('expected a message with the routing key "*.placed" within 0.4 s, got none');
      expect(await queues()).toEqual([]);
    });

    test('is not sent if the exchange is missing', async () => {
      const { serve, runTests, queues } = await setUp({});
      const server = await serve();
      const { code, output } = await runTests(spec(BY_HTTP), '--base-url', server.url);
      expect(code).toBe(1);
      expect(output).toMatch(/exchange "shop": .* got no such exchange +\(tests.yaml:8\)/);
      expect([server.seen, await queues()]).toEqual([[], []]);
    });

    test('loses its queue after a failure under --bail', async () => {
      const { runTests, queues } = await setUp();
      const server = await startServer(() => ({ status: 500 }));
      expect(await runTests(spec(BY_HTTP), '--base-url', server.url, '--bail')).toMatchObject({ code: 1 });
      expect(await queues()).toEqual([]);
    });

    test('has an expiring queue of its own in each run, and loses it on a signal', async () => {
      const { serve, spawnTests, call, queues } = await setUp();
      const server = await serve();
      const patient = spec(BY_HTTP, 'exchange: shop, within: 1h');
      const runs = ['a', 'b'].map((dir) => spawnTests(patient, '--base-url', server.url, '--report-dir', dir));
      await vi.waitFor(() => expect(server.seen).toHaveLength(2), { timeout: 90_000 });
      const made = { name: expect.stringMatching(/^waybill\./), arguments: { 'x-expires': 600_000 } };
      expect(await call('GET', ['queues'])).toMatchObject([made, made]);
      for (const { child } of runs) child.kill('SIGINT');
      expect(await Promise.all(runs)).toMatchObject([{ code: 130 }, { code: 130 }]);
      expect(await queues()).toEqual([]);
    });
  });

  describe('a message that causes a message', () => {
    test('needs no base URL, and arrives as it was written', async () => {
      const { bind, consume, publish, runTests } = await setUp({ shop: 'topic', 'bills / é': 'fanout' });
      await bind('service', 'shop', 'order.*');
      const had = consume('service', () => publish('bills / é', '', { id: 7, total: 1 }, { headers: { v: 2 } }));
      const trigger = `type: rabbit, exchange: shop, routingKey: order.wanted, headers: { tenant: a },
      properties: { correlation_id: c1 }, body: { id: 9007199254740993, note: 'é {{note}}' }`;
      const tests = spec(trigger, 'exchange: bills / é, headers: { v: 2 }');
      expect(await runTests(tests, '--env-var', 'note="x"')).toMatchObject({ code: 0 });
      expect(had).toMatchObject([
        {
          payload: '{"id":9007199254740993,"note":"é \\"x\\""}',
          properties: { content_type: 'application/json', correlation_id: 'c1', headers: { tenant: 'a' } },
        },
      ]);
    });

    test('is not taken for its own answer', async () => {
      const { bind, runTests } = await setUp();
      await bind('service', 'shop', 'order.wanted');
      const { code, output } = await runTests(spec(BY_MESSAGE, SOON));
      expect(code).toBe(1);
      expect(output).toContain('expected a message within 0.4 s, got none');
    });

    test.each([
      ['another exchange', 'exchange: bills'],
      ['the exchange that the test listens to', 'exchange: shop'],
    ])('is unroutable without a consumer, with the answer on %s', async (_, wait) => {
      const { bind, runTests, queues } = await setUp({ shop: 'topic', bills: 'topic' });
      await bind('service', 'shop', 'order.*.late');
      const { code, output } = await runTests(spec(BY_MESSAGE, wait));
      expect(code).toBe(1);
      expect(output).toContain('routing key "order.wanted", got none: the message is unroutable');
      expect(await queues()).toEqual(['service']);
    });

    test('fails if its own exchange is missing', async () => {
      const { runTests } = await setUp({ bills: 'topic' });
      const { code, output } = await runTests(spec(BY_MESSAGE, 'exchange: bills'));
      expect(code).toBe(1);
      expect(output).toMatch(/exchange "shop": .* got no such exchange/);
    });

    test('gives the same verdicts in stock Newman, which prints no password', async () => {
      const url = await brokerUrl();
      const { vhost, bind, consume, publish, write, read, waybill, newman, queues } = await makeBench(url);
      await bind('service', 'shop', 'order.wanted');
      consume('service', (_, count) => publish('shop', 'order.placed', { id: 7, total: count === 1 ? 1 : 'one' }));
      write('tests.yaml', spec(BY_MESSAGE, 'exchange: shop, within: 4s'));
      await waybill(['build', '--tests', 'tests.yaml', '--rabbitmq-url', url, '--out', 'c.json']);
      const args = ['run', 'c.json', '--env-var', `rabbitmqUrl=${url}`, '--env-var', `rabbitmqVhost=${vhost}`];
      const [right, wrong] = [await newman(args), await newman(args)];
      expect([right, wrong]).toMatchObject([{ code: 0 }, { code: 1, output: expect.stringContaining('got "one"') }]);
      expect(read('c.json') + right.output + wrong.output).not.toContain('w0rd');
      expect(await queues()).toEqual(['service']);
    });
  });

  test('a scenario publishes, receives and captures', async () => {
    const { bind, consume, publish, serve, write, run, queues } = await setUp();
    await bind('service', 'shop', 'unused');
    consume('service', async ({ payload }) => {
      await publish('shop', 'order.paid', { ref: 'of another', receipt: 'wrong' });
      await publish('shop', 'order.paid', { ...JSON.parse(payload), receipt: 'r1' });
      await publish('shop', 'mail.sent', {}, { correlation_id: 'm1' });
    });
    const server = await serve();
    const ping = { get: { operationId: 'ping', responses: { 202: { description: 'Taken' } } } };
    write('spec.json', { openapi: '3.0.3', info: { title: 'Shop', version: '1' }, paths: { '/ping': ping } });
    write(
      'overrides.yaml',
      `invariants: [{ name: Only the service, that: status === 202 }]
scenarios:
  - name: Pays
    steps:
      - { publish: { exchange: '', routingKey: service, body: { ref: '{{$guid}}' } }, capture: { ref: $.ref } }
      - receive: { exchange: shop, routingKey: order.paid }
        expect: { body: { $.ref: '{{ref}}' } }
        capture: { receipt: $.receipt }
      - { receive: { exchange: shop, routingKey: mail.# }, capture: { mail: 'header:correlation_id' } }
      - request: { url: '/receipts/{{receipt}}/{{mail}}' }
`,
    );
    const args = ['--spec', 'spec.json', '--overrides', 'overrides.yaml', '--base-url', server.url];
    expect(await run(...args)).toMatchObject({ code: 0 });
    expect(server.routes()).toEqual(['GET /ping', 'GET /receipts/r1/m1']);
    expect(await queues()).toEqual(['service']);
  });

  describe('the broker', () => {
    test('is named when it refuses the login or lacks the virtual host, and no password is shown', async () => {
      const url = await brokerUrl();
      const { write, waybill, reports } = await makeBench(url);
      write('tests.yaml', spec(BY_MESSAGE));
      const run = (address) =>
        waybill(['run', '--tests', 'tests.yaml', '--rabbitmq-vhost', 'v', '--rabbitmq-url', address]);
      const refused = await run(url.replace('w0rd', 'w0rd2'));
      expect(refused).toMatchObject({ code: 1, output: expect.stringContaining('401: Login failed') });
      const shown = refused.output + reports();
      const lacking = await run(url);
      expect(lacking).toMatchObject({ code: 1, output: expect.stringContaining('no such virtual host') });
      for (const secret of ['w0rd', btoa(`${USER}:${PASSWORD}`).slice(0, 16)]) {
        expect(shown + lacking.output + reports()).not.toContain(secret);
      }
    });
  });
}
