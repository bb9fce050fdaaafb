// A built collection after a teammate has worked on it in Postman.
import { format } from 'prettier';
import { expect, test } from 'vitest';
import { build, editScripts, parameter, step } from '../collection/harness.js';
import { makeProject } from '../support/project.js';
import { startServer } from '../support/server.js';

const overridden = parameter('header', 'X-Team', 'red', { overridden: true });
const plan = {
  setup: [step('POST /login', { role: 'setup' })],
  folders: [
    {
      name: 'Seeded',
      steps: [
        step('GET /boom', { parameters: [overridden] }),
        step('GET /next'),
        step('DELETE /seed', { role: 'teardown' }),
      ],
    },
  ],
  teardown: [step('POST /logout', { role: 'teardown' })],
};
const AFTER_BAIL = ['POST /login', 'GET /boom', 'DELETE /seed', 'POST /logout'];

async function run(collection, ...flags) {
  const server = await startServer(({ path }) => ({ status: path === '/boom' ? 500 : 204 }));
  await makeProject({ 'c.json': collection }).waybill(['run', 'c.json', '--base-url', server.url, ...flags]);
  return server;
}

test('scripts that were formatted still tear down after --bail', async () => {
  const collection = await build(plan);
  for (const folder of collection.item)
    await editScripts(folder, (text) => format(text, { parser: 'babel', useTabs: true }));

  expect((await run(collection, '--bail')).routes()).toEqual(AFTER_BAIL);
});

test('a Teardown that was renamed still runs after --bail', async () => {
  const collection = await build(plan);
  collection.item.at(-1).name = 'Tidy up';

  expect((await run(collection, '--bail')).routes()).toEqual(AFTER_BAIL);
});

test('a header of an override beats --header, whatever its description', async () => {
  const collection = await build(plan);
  collection.item[1].item[0].request.header[0].description = 'Our team';

  const { seen } = await run(collection, '--header', 'X-Team: blue');

  expect(seen[1].headers['x-team']).toBe('red');
});

test('--read-only holds back a read that was edited into a write', async () => {
  const collection = await build([step('GET /a'), step('GET /b')]);
  collection.item[0].item[1].request.method = 'DELETE';

  expect((await run(collection, '--read-only')).routes()).toEqual(['GET /a']);
});

test('--read-only holds back a hand-written GET that writes', async () => {
  const paths = ['status', 'cache/flush', 'pets/:id/delete?now=1', 'reports/:delete'];
  const item = paths.map((path) => ({ name: path, request: `{{baseUrl}}/${path}` }));

  const server = await run({ info: { name: 'Mine' }, item }, '--read-only');

  expect(server.routes()).toEqual(['GET /status', 'GET /reports/:delete']);
});

test("a teammate's test script gets the bytes of the reply", async () => {
  const collection = await build([step('GET /a')]);
  collection.item[0].item[0].event[1].script.exec.push(
    "pm.test('bytes', () => pm.expect(pm.response.stream.length).to.equal(2));",
  );
  const server = await startServer(() => ({ json: {} }));

  const { code } = await makeProject({ 'c.json': collection }).waybill(['run', 'c.json', '--base-url', server.url]);

  expect(code).toBe(0);
});
