import { randomUUID } from 'node:crypto';
import { expect, it } from 'vitest';
import { publish as publishFromCode } from '../../../src/index.js';
import { fetchCollection, isPostmanUid } from '../../../src/integrations/postman/fetch.js';
import { fetchCollections } from '../../../src/integrations/postman/index.js';
import { KEY, refusal } from '../../support/postman.js';
import { makeHost } from '../../support/project.js';
import { startServer } from '../../support/server.js';
import { environment, handWritten, loose, pets, publishing } from './publishing.js';

const everything = {
  spec: pets(),
  environment: environment({ baseUrl: 'https://a.example' }),
  monitor: '0 */6 * * *',
  mock: true,
};
const problem = (code) => ({ diagnostics: [{ code }] });

it('keeps one monitor and one private mock', async () => {
  const { publish, held, add, writes } = await publishing();
  for (const name of ['A', 'B', 'C']) add('monitors', { name, schedule: { cron: '0 1 * * *' } });
  const { out } = await publish({ ...everything, timezone: 'Asia/Tokyo' });
  expect(out).toContain(held.mocks[0].value.mockUrl);
  expect((await publish(everything)).actions).toEqual(Array(4).fill('unchanged'));
  expect(writes()).toHaveLength(4);

  held.monitors[3].value.active = false;
  held.mocks[0].value.isPublic = true;
  await publish({ ...everything, monitor: '0 17 * * *' });
  expect(held.monitors.slice(3).map(({ value }) => value)).toMatchObject([
    {
      name: 'Test API on Staging',
      collectionUid: held.collections[0].uid,
      environmentUid: held.environments[0].uid,
      active: false,
      schedule: { cron: '0 0 17 * * *', timezone: 'Asia/Tokyo' },
    },
  ]);
  expect(held.mocks.map(({ value }) => value.isPublic)).toEqual([false]);
});

it('only prints in a dry run', async () => {
  const { publish, writes } = await publishing();
  const { out, actions } = await publish({ ...everything, dryRun: true });
  expect(actions).toEqual(Array(4).fill('created'));
  expect(out).toContain('Would create the collection "Test API"\n  + added Pets /\n  + added Pets / List pets');
  expect(writes()).toEqual([]);
});

it('gives each API its own collection, environment and monitor', async () => {
  const { publish, project, held } = await publishing();
  const api = (name) => ({ spec: project.write('pets.json', pets()), baseUrl: `https://${name}.example` });
  const config = { apis: { v1: api('v1'), v2: api('v2') }, environments: { staging: {} }, monitor: '0 1 * * *' };
  await publish({ config, environment: 'staging' });
  expect(held.environments.map(({ name, value }) => [name, value.values[0].value])).toEqual([
    ['staging (v1)', 'https://v1.example'],
    ['staging (v2)', 'https://v2.example'],
  ]);
  expect(held.monitors.map(({ value }) => value.collectionUid)).toEqual(held.collections.map(({ uid }) => uid));
});

it('warns of what a run in Postman will lack', async () => {
  const { publish } = await publishing();
  const { warnings } = await publish({ spec: pets(), monitor: '0 1 * * *', header: { 'X-Tenant': 'a' } });
  expect(warnings.map(({ code }) => code)).toEqual(['header-not-published', 'monitor-variable-unset']);
});

it('warns of values that no environment takes', async () => {
  const { publish } = await publishing();
  const given = { spec: pets(), baseUrl: 'https://staging.example', envVar: { region: 'eu' } };
  expect((await publish(given)).err).toContain('not published: baseUrl, region [values-not-published]');
  expect((await publish({ ...given, environment: environment({}) })).warnings).toEqual([]);
  expect((await publish({ spec: pets(), config: { baseUrl: given.baseUrl } })).warnings).toEqual([]);
});

const twice =
  (kind, content) =>
  ({ add }) => [add(kind, content), add(kind, content)];

it.each(
  [
    ['workspace-unknown', { workspace: randomUUID() }],
    ['workspace-unknown', { workspace: 'Teem' }],
    ['workspace-missing', { workspace: undefined }],
    ['postman-key-missing', {}, { POSTMAN_API_KEY: '' }],
    ['postman-key-refused', {}, { POSTMAN_API_KEY: 'PMAK-wrong' }],
    ['monitor-schedule-invalid', { monitor: '* * * * *' }],
    ['monitor-schedule-invalid', { monitor: '0 25 * * *' }],
    ['monitor-schedule-invalid', { timezone: 'Mars/Olympus' }],
    ['name-ambiguous', {}, {}, ({ workspaces }) => (workspaces[0].name = 'Team')],
    ['name-ambiguous', {}, {}, twice('collections', { info: { name: 'Test API' }, item: [] })],
    ['name-ambiguous', {}, {}, twice('environments', { name: 'Staging', values: [] })],
    ['name-ambiguous', {}, {}, twice('mocks', { name: 'Test API' })],
    [
      'name-taken',
      {},
      {},
      ({ add }) => add('monitors', { name: 'Test API on Staging', collection: '1-a', schedule: {} }),
    ],
    ['name-taken', {}, {}, ({ add }) => add('mocks', { name: 'Test API', collection: '1-a' })],
  ].map(([code, options, env = {}, prepare]) => [code, options, env, prepare]),
)('refuses before any write: %s %#', async (code, options, env, prepare) => {
  const postman = await publishing();
  prepare?.(postman);
  const error = await postman.publish({ ...everything, ...options }, env).catch((thrown) => thrown);
  expect(error).toMatchObject(problem(code));
  expect(error.message).not.toContain('PMAK');
  expect(postman.writes()).toEqual([]);
});

it('is in the library, where a failed write is an outcome', async () => {
  const { project, env } = await publishing();
  const options = { spec: project.write('pets.json', pets()), workspace: 'Team', monitor: '0 0 1 * *' };
  expect(await publishFromCode({ ...options, host: { cwd: project.dir, env } })).toMatchObject({
    published: [{ kind: 'collection', action: 'created' }],
    failure: expect.stringContaining('stopped at the monitor'),
  });
});

it('exits 3 when a write fails, without showing the key', async () => {
  const { project, env } = await publishing((route) => route.startsWith('POST') && refusal(500, 'serverError', KEY));
  const { code, output } = await project.waybill(
    ['publish', '--collection', project.write('c.json', loose), '--workspace', 'Team'],
    env,
  );
  expect([code, output]).toEqual([3, expect.stringContaining('stopped at the collection "By hand"')]);
  expect(output).not.toContain(KEY);
});

it('fetches the collections of a workspace', async () => {
  const { add, env, project } = await publishing();
  for (const name of ['C', 'A', 'B']) add('collections', { info: { name }, item: [] });
  const host = makeHost(project.dir, env);
  const fetched = await fetchCollections('Team', host);
  expect(fetched.map(({ collection }) => collection.info.name)).toEqual(['A', 'B', 'C']);
  expect([fetched[0].uid, `${fetched[0].uid}.json`].map(isPostmanUid)).toEqual([true, false]);
  await expect(fetchCollection(`12-${randomUUID()}`, host)).rejects.toMatchObject(problem('collection-unknown'));
});

it('runs what it published, by its uid', async () => {
  const { publish, project, env, add } = await publishing();
  const api = await startServer(() => ({ json: { name: 7 } }));
  const [{ uid }] = (await publish({ spec: pets() })).published;
  const other = add('collections', handWritten([{ name: 'Ping', request: { url: '{{baseUrl}}/ping' } }]));
  const { code, output } = await project.waybill(
    ['run', '--collection', uid, '--collection', other.uid, '--base-url', api.url],
    env,
  );
  expect([code, output]).toEqual([1, expect.stringContaining('$.name')]);
  expect(api.routes()).toEqual(['GET /pets', 'GET /ping']);
  expect(JSON.stringify(api.seen) + output).not.toContain(KEY);
});
