import { once } from 'node:events';
import newman from 'newman';
import { expect, test } from 'vitest';
import { readJournal } from '../../src/journal/index.js';
import { holdStockRun, recordStockRun } from '../../src/run/index.js';
import { makeProject } from '../support/project.js';
import { startServer } from '../support/server.js';
import { collectionOf, request } from './running.js';

test('a run of stock Newman leaves a whole, redacted journal', async () => {
  const server = await startServer(() => ({}));
  const { dir } = makeProject();
  const item = [request('GET /a'), { name: 'Only', item: [request('GET /{{apiToken}}', { test: '// qase: 3' })] }];
  const values = [
    { key: 'baseUrl', value: server.url },
    { key: 'apiToken', value: 'named-secret' },
  ];
  const emitter = newman.run({ collection: collectionOf(item), environment: { values }, folder: 'Only' });
  emitter.on('start', () => recordStockRun(emitter, emitter.summary, { reportDir: dir }));
  await once(emitter, 'done');
  const journal = readJournal([dir]);
  expect(journal).toMatchObject({ suites: [{ name: 'Mine', baseUrl: server.url }], end: { leftovers: [] } });
  expect([...journal.results()]).toMatchObject([
    { folders: ['Only'], verdict: 'passed', cases: { qase: ['3'] }, request: { url: `${server.url}/***` } },
  ]);
});

test.each([
  ['resume', ['GET /a']],
  ['abort', []],
])('a held run sends nothing until %s, which resolves when Newman is done', async (action, routes) => {
  const server = await startServer(() => ({}));
  const held = await holdStockRun(newman.run({ collection: collectionOf([request(`GET ${server.url}/a`)]) }));
  expect(server.routes()).toEqual([]);
  await held[action]();
  expect(server.routes()).toEqual(routes);
});
