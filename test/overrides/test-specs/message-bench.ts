import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { onTestFinished } from 'vitest';
import { makeProject } from '../../support/project.js';
import { USER, callBroker } from '../../support/rabbitmq.js';
import { startServer } from '../../support/server.js';

/** A virtual host of its own with these exchanges, and a project whose runs go to it. */
export async function makeBench(url, exchanges = { shop: 'topic' }) {
  const vhost = `team/${randomUUID()}`;
  const call = (method, [kind, ...rest], body) => callBroker(url, method, [kind, vhost, ...rest], body);
  await call('PUT', ['vhosts'], {});
  await call('PUT', ['permissions', USER], { configure: '.*', write: '.*', read: '.*' });
  for (const [name, type] of Object.entries(exchanges)) await call('PUT', ['exchanges', name], { type });
  const project = makeProject();

  function publish(exchange, key, body, properties = {}) {
    const payload = typeof body === 'string' ? body : JSON.stringify(body);
    const message = { routing_key: key, properties, payload, payload_encoding: 'string' };
    return call('POST', ['exchanges', exchange, 'publish'], message);
  }

  const take = (queue) =>
    call('POST', ['queues', queue, 'get'], { count: 100, ackmode: 'ack_requeue_false', encoding: 'auto' });

  async function bind(queue, exchange, key) {
    await call('PUT', ['queues', queue], { durable: true });
    await call('POST', ['bindings', 'e', exchange, 'q', queue], { routing_key: key });
  }

  /** A service that handles the messages of a queue. Gives those that it has had. */
  function consume(queue, handle) {
    const [had, stop] = [[], new AbortController()];
    const loop = (async () => {
      while (!stop.signal.aborted) {
        for (const message of await take(queue)) await handle(message, had.push(message));
        await sleep(50);
      }
    })();
    onTestFinished(() => (stop.abort(), loop));
    return had;
  }

  /** A service that does `work` for each request, and then answers 202. */
  const serve = (work = () => undefined) =>
    startServer(async (request) => (await work(request), { status: 202, json: { id: 7 } }));

  const line = ['run', '--rabbitmq-url', url, '--rabbitmq-vhost', vhost];
  const run = (...args) => project.waybill([...line, ...args]);
  return {
    ...project,
    vhost,
    call,
    publish,
    take,
    bind,
    consume,
    serve,
    run,
    runTests: (specs, ...args) => (project.write('tests.yaml', specs), run('--tests', 'tests.yaml', ...args)),
    spawnTests: (specs, ...args) => (
      project.write('tests.yaml', specs),
      project.spawn([...line, '--tests', 'tests.yaml', ...args])
    ),
    queues: async () => (await call('GET', ['queues'])).map(({ name }) => name),
    reports: () => project.readAll('waybill-report').join('\n'),
  };
}
