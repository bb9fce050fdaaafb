// Pacts that other languages' libraries wrote, and the broker's own OpenAPI documents. PACT_DATA names their folder.
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { checkPacts, publishPacts } from '../src/index.js';
import { readPacts } from '../src/integrations/pact/files.js';
import { parsePact } from '../src/integrations/pact/parse.js';
import { loadApi } from '../src/openapi/index.js';
import { failuresOf } from '../src/report/index.js';
import { createValidator } from '../src/schema/index.js';
import { startBroker } from '../test/support/broker.js';
import { openapi } from '../test/support/openapi.js';
import { interaction, pactOf } from '../test/support/pacts.js';
import { makeHost, makeProject, repoRoot } from '../test/support/project.js';

const data = process.env.PACT_DATA ?? join(repoRoot, '../shared/data');
const folder = join(data, 'pact-files');
const keysOf = ({ interactions }) => interactions.map(({ kind, key }) => `${kind} ${key}`).sort();

test('every pact is read whole', async () => {
  const pacts = await readPacts([folder], repoRoot);
  expect(pacts).toHaveLength(readdirSync(folder, { recursive: true }).filter((name) => name.endsWith('.json')).length);
  expect(new Set(pacts.map(({ version }) => version))).toEqual(new Set([2, 3, 4]));
  for (const { interactions, raw } of pacts)
    expect(interactions).toHaveLength((raw.interactions ?? raw.messages).length);
});

test('every pact reaches the broker whole', async () => {
  const broker = await startBroker();
  const { pacts } = await publishPacts({ pact: folder, appVersion: '1', host: makeHost(repoRoot, broker.env) });
  expect(pacts.filter(({ failure }) => failure)).toEqual([]);
  const arrived = broker.pacts.map(({ text }) => parsePact('arrived', text));
  expect(arrived.map(keysOf)).toEqual((await readPacts([folder], repoRoot)).map(keysOf));
});

test('every interaction can be compared with a spec that has its route', async () => {
  const all = (await readPacts([folder], repoRoot)).flatMap(({ interactions }) => interactions);
  const anything = { description: 'Anything', content: { '*/*': { schema: {} } } };
  const routes = all.filter(({ kind }) => kind === 'http').map(({ method, path }) => `${method} ${path}`);
  const spec = openapi(
    Object.fromEntries(routes.map((route) => [route, { requestBody: anything, responses: { default: anything } }])),
  );
  const host = makeHost(makeProject({ 'api.json': spec }).dir);
  const results = [...(await checkPacts({ pact: folder, spec: 'api.json', host })).results()];
  expect(results).toHaveLength(all.length);
  expect(results.filter(({ verdict }) => verdict === 'errored')).toEqual([]);
  // That spec declares no header of a reply.
  expect(results.flatMap(failuresOf).filter(({ part }) => part !== 'header')).toEqual([]);
});

test.each(['pact_broker_oas.yaml', 'pact-broker-cli/oas.yml'])(
  'a publication and the stand-in fit %s',
  async (spec) => {
    const broker = await startBroker();
    const project = makeProject({ 'p.json': pactOf([interaction('/a')]) });
    const host = makeHost(project.dir, broker.env);
    await publishPacts({ pact: 'p.json', appVersion: '1', branch: 'main', buildUrl: 'https://ci.example/1', host });
    expect(broker.calls).toEqual(['index', 'publish']);

    const { api } = await loadApi(join(data, 'pact-broker-openapi', spec), { cwd: repoRoot });
    const validator = createValidator(api.schemas);
    const declared = broker.seen.flatMap((request) => {
      const operation = api.operations.find(({ key }) => key === `${request.method} ${request.path}`);
      return operation ? [{ ...request, operation }] : [];
    });
    expect(declared.at(-1).path).toBe('/contracts/publish');
    for (const { method, path, headers, body, json, operation } of declared) {
      const reply = await fetch(broker.url + path, {
        method,
        headers: { authorization: headers.authorization },
        body: body || undefined,
      });
      expect(
        validator.validate(await reply.json(), operation.replies[reply.status].content[0].schema, 'reply'),
      ).toEqual([]);
      if (json) expect(validator.validate(json, operation.body.content[0].schema, 'request')).toEqual([]);
    }
  },
);
