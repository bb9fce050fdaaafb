import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { makeBench } from '../test/overrides/test-specs/message-bench.js';
import { BY_MESSAGE, messageCases, spec } from '../test/overrides/test-specs/message-cases.js';
import { repoRoot } from '../test/support/project.js';
import { USER, callBroker } from '../test/support/rabbitmq.js';
import { startRabbitmq } from './rabbitmq-node.js';

let node;
beforeAll(async () => void (node = await startRabbitmq()), 300_000);
afterAll(() => node?.stop(), 60_000);

messageCases(() => node.url);

test('the permissions in the manual are enough, and a missing one is named', async () => {
  const { vhost, bind, consume, publish, write, waybill } = await makeBench(node.url);
  await bind('service', 'shop', 'order.wanted');
  consume('service', () => publish('shop', 'order.placed', { id: 7, total: 2 }));
  write('tests.yaml', spec(BY_MESSAGE));
  await callBroker(node.url, 'PUT', ['users', 'ci'], { password: 'of-the-pipeline', tags: 'management' });
  async function runWith(rights) {
    await callBroker(node.url, 'PUT', ['permissions', vhost, 'ci'], rights);
    const url = node.url.replace(new RegExp(`${USER}:.*@`), 'ci:of-the-pipeline@');
    return waybill(['run', '--tests', 'tests.yaml'], { WAYBILL_RABBITMQ_URL: url, WAYBILL_RABBITMQ_VHOST: vhost });
  }
  const rights = { configure: '^waybill\\.', write: '^(waybill\\.|shop$)', read: '^(waybill\\.|shop$)' };
  expect(await runWith(rights)).toMatchObject({ code: 0 });
  const { code, output } = await runWith({ ...rights, read: '^waybill\\.' });
  expect([code, output]).toEqual([1, expect.stringContaining('the user may read from the exchange')]);
});

describe('the example', () => {
  const example = (name) => join(repoRoot, 'examples/rabbitmq', name);

  async function runAgainst(...flags) {
    const { vhost, run, queues } = await makeBench(node.url, {});
    const env = { AMQP_URL: `${node.amqpUrl}/${encodeURIComponent(vhost)}`, PORT: '0' };
    const service = spawn(process.execPath, [example('service.js'), ...flags], { env, stdio: ['ignore', 'pipe', 2] });
    onTestFinished(() => void service.kill());
    const [url] = /http\S+/.exec(await once(service.stdout, 'data'));
    const ran = await run('--tests', example('tests.yaml'), '--overrides', example('fixtures.yaml'), '--base-url', url);
    expect(await queues()).toEqual(['orders.payments']);
    return ran;
  }

  test('passes', async () => {
    expect(await runAgainst()).toMatchObject({ code: 0 });
  });

  test('fails for each message under --drift', async () => {
    const { code, output } = await runAgainst('--drift');
    expect(code).toBe(1);
    expect(output).toMatch(/\$\.total: expected a number, got "12.50" .*tests.yaml:11/);
    expect(output).toContain('expected a message with the routing key "order.paid" within 3 s, got none');
  });
});
