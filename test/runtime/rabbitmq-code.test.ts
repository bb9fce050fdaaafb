// A collection carries the code for RabbitMQ if it has a message step, however it came by that step, and only then.
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { openapi } from '../support/openapi.js';
import { makeProject } from '../support/project.js';
import { startServer } from '../support/server.js';

/** The name of a check that only the code for RabbitMQ knows. */
const RABBITMQ_CODE = 'The message is routed';

const fixture = (name) => readFileSync(new URL(`../collection/fixtures/${name}`, import.meta.url), 'utf8');

const FILES = {
  'spec.json': openapi({ 'GET /pets': { operationId: 'listPets' } }),
  'own.json': {
    info: { name: 'Own', schema: 'https://schema.getpostman.com/json/collection/v2.1.0/collection.json' },
    item: [{ name: 'Pets', request: { method: 'GET', url: '{{baseUrl}}/pets' } }],
  },
  'message.yaml': 'scenarios: [{ name: Sends, steps: [{ publish: { exchange: shop, body: {} } }] }]',
  'request.yaml': 'scenarios: [{ name: Asks, steps: [{ request: { url: /pets } }] }]',
  'target.yaml': `overrides: [{ target: "$..item[?(@.name=='listPets')].request", set: { $.description: Edited } }]`,
  'old.json': fixture('version-1.json'),
  'old-message.json': fixture('version-1-message.json'),
};

/** Runs the builds in turn. Each may read what the one before wrote to `built.json`. */
async function buildInTurn(builds) {
  const project = makeProject(FILES);
  for (const args of builds) {
    const { code, stderr } = await project.waybill(['build', ...args.split(' '), '--out', 'next.json']);
    if (code !== 0) throw new Error(stderr);
    project.write('built.json', project.read('next.json'));
  }
  return project;
}

test.each([
  ['built from a spec', ['--spec spec.json --overrides request.yaml']],
  ['hand-written, with steps', ['--collection own.json --overrides request.yaml']],
  ['hand-written, with a spec', ['--collection own.json --spec spec.json']],
  ['built by version 1', ['--collection old.json']],
])('a collection without messages lacks it: %s', async (_, builds) => {
  const project = await buildInTurn(builds);

  expect(project.read('built.json').includes(RABBITMQ_CODE)).toBe(false);
});

test.each([
  ['built from a spec', ['--spec spec.json --overrides message.yaml']],
  ['edited by a target', ['--spec spec.json --overrides message.yaml --overrides target.yaml']],
  ['built, and given the message later', ['--spec spec.json', '--collection built.json --overrides message.yaml']],
  ['hand-written', ['--collection own.json --overrides message.yaml']],
  [
    'hand-written, and judged later',
    ['--collection own.json --overrides message.yaml', '--collection built.json --spec spec.json'],
  ],
  [
    'hand-written, and given steps later',
    ['--collection own.json --overrides message.yaml', '--collection built.json --overrides request.yaml'],
  ],
  [
    'judged, and given the message later',
    ['--collection own.json --spec spec.json', '--collection built.json --overrides message.yaml'],
  ],
  ['built by version 1', ['--collection old-message.json']],
])('a collection with a message publishes it: %s', async (_, builds) => {
  const project = await buildInTurn(builds);
  const broker = await startServer(() => ({ json: { routed: true } }));
  const api = await startServer(() => ({ status: 204 }));

  const run = await project.runInNewman('built.json', { baseUrl: api.url, rabbitmqUrl: broker.url });

  expect(run.output).toBe('');
  expect(broker.routes()).toEqual(['POST /api/exchanges/%2F/shop/publish']);
});
