import { expect, test } from 'vitest';
import { toCollection } from '../../src/collection/index.js';
import { loadOverrides } from '../../src/overrides/index.js';
import { makePlan } from '../../src/plan/index.js';
import { startNewman } from '../../src/run/newman/start.js';
import { apiOf } from '../support/load.js';
import { openapi } from '../support/openapi.js';
import { startServer } from '../support/server.js';
import { suiteOf } from './running.js';

test('the shared code runs once unless it was added to, and Newman keeps no execution', async () => {
  const server = await startServer(() => ({ status: 204 }));
  const api = await apiOf(openapi({ 'GET /a': {}, 'GET /b': {} }));
  const collection = await toCollection(makePlan(api, await loadOverrides([], '.')), api);
  async function countScripts() {
    const { emitter, run, play } = await startNewman(suiteOf(server, { ...collection, item: [] }), {});
    const counted = { scripts: 0, executions: emitter.summary.run.executions };
    emitter.on('script', (error) => (counted.scripts += error ? NaN : 1));
    for (const folder of collection.item) await play([folder], 0);
    run.abort();
    return counted;
  }
  expect(await countScripts()).toEqual({ scripts: 5, executions: [] });
  collection.event[0].script.exec.push('pm.variables.set("mine", 1);');
  expect(await countScripts()).toEqual({ scripts: 6, executions: [] });
});
