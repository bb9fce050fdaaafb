// A run says which server it tests, and tests the one that is meant.
import { describe, expect, test } from 'vitest';
import { publishing } from '../integrations/postman/publishing.js';
import { openapi } from '../support/openapi.js';
import { makeProject } from '../support/project.js';
import { startServer } from '../support/server.js';
import { contract, get, script } from './contracts.js';

const spec = openapi({ 'GET /pets': { responses: { 200: { description: 'Pets' } } } });
const serve = () => startServer(() => ({ json: {} }));

describe('the first line of a run', () => {
  async function linesOf(files, ...flags) {
    const { stderr } = await makeProject(files).waybill(['run', ...flags, '-r', 'json']);
    return stderr.split('\n').filter((line) => line.startsWith('Testing'));
  }

  test('names the base URL, without its secrets', async () => {
    const { url } = await serve();
    const baseUrl = `${url.replace('//', '//me:pw@')}/{{apiToken}}/v1`;
    const flags = ['--spec', 'api.json', '--base-url', baseUrl, '--env-var', 'apiToken=hunter-2-hunter'];
    expect(await linesOf({ 'api.json': spec }, ...flags)).toEqual([`Testing "Test API" at ${url}/***/v1`]);
  });

  test('names the own hosts of each collection', async () => {
    const [one, two] = [await serve(), await serve()];
    const files = {
      'all/a.json': contract('A', ['{{url}}/a', `${two.url}/hook/secret`], { url: `${one.url}/private` }),
      'all/b.json': contract('B', [`${two.url}/b`]),
    };
    expect(await linesOf(files, 'all')).toEqual([
      `Testing "A" at ${one.url} and ${two.url}`,
      `Testing "B" at ${two.url}`,
    ]);
  });

  test('names the host that the base URL replaces', async () => {
    const [mock, provider] = [await serve(), await serve()];
    const files = { 'c.json': contract('Web', ['{{url}}/a'], { url: mock.url }) };
    expect(await linesOf(files, 'c.json', '--base-url', provider.url)).toEqual([
      `Testing "Web" at ${provider.url}, in place of ${mock.url}`,
    ]);
  });

  test('says that a script chooses the host', async () => {
    const { url } = await serve();
    const choose = script('prerequest', `pm.environment.set('url', '${url}');`);
    expect(await linesOf({ 'c.json': contract('Web', [get('{{url}}/a', choose)]) }, 'c.json')).toEqual([
      'Testing "Web" at {{url}} (not known before the run)',
    ]);
  });
});

describe('the base URL beside a spec in waybill.yaml', () => {
  async function runBeside(collectionFor, flagsFor = () => []) {
    const [shop, own] = [await serve(), await serve()];
    const files = { 'api.json': spec, 'waybill.yaml': `spec: api.json\nbaseUrl: ${shop.url}` };
    const project = makeProject({ ...files, 'c.json': collectionFor(own.url) });
    const { code, stderr } = await project.waybill(['run', 'c.json', ...flagsFor(shop.url)]);
    return { code, isDoubted: stderr.includes('base-url-of-other-api'), shop: shop.routes(), own: own.routes() };
  }
  const billing = (url) => contract('Billing', [`${url}/pets`, `${url}/users/7`]);

  test("takes a consumer's requests", async () => {
    const ended = await runBeside((url) => contract('Web', [`${url}/pets?limit=1`]));
    expect(ended).toEqual({ code: 0, isDoubted: false, shop: ['GET /pets'], own: [] });
  });

  test('is refused for a collection of another API', async () => {
    expect(await runBeside(billing)).toEqual({ code: 2, isDoubted: true, shop: [], own: [] });
  });

  test("fills such a collection's variable, with a warning", async () => {
    const ended = await runBeside((url) => contract('Billing', ['{{url}}/users/7'], { url }));
    expect(ended).toEqual({ code: 0, isDoubted: true, shop: ['GET /users/7'], own: [] });
  });

  test('is not doubted if the flag names it', async () => {
    expect(await runBeside(billing, (url) => ['--base-url', url])).toMatchObject({ code: 0, isDoubted: false });
  });
});

describe('a published monitor', () => {
  const monitor = '0 */6 * * *';

  async function setUp(collectionFor) {
    const [mock, provider, { publish, held, project }] = [await serve(), await serve(), await publishing()];
    await publish({ collection: collectionFor(mock.url), baseUrl: provider.url, monitor });
    const values = Object.fromEntries(held.environments[0].value.values.map(({ key, value }) => [key, value]));
    project.write('held.json', held.collections[0].value);
    async function hits(variables) {
      await project.runInNewman('held.json', variables);
      return { provider: provider.seen.length, mock: mock.seen.length };
    }
    return { values, hits };
  }

  describe.each([
    ['a variable', (url) => contract('Web', ['{{url}}/logs'], { url })],
    ['a fixed address', (url) => contract('Web', [`${url}/logs`])],
  ])('of a consumer that names its mock by %s', (_, collectionFor) => {
    test('tests the base URL', async () => {
      const { values, hits } = await setUp(collectionFor);
      expect(await hits(values)).toEqual({ provider: 1, mock: 0 });
    });

    test('leaves the collection its mock, without the environment', async () => {
      expect(await (await setUp(collectionFor)).hits({})).toEqual({ provider: 0, mock: 1 });
    });
  });

  test('sends the request of a script that reads the collection variable there too', async () => {
    const logIn = script('prerequest', "pm.sendRequest(pm.collectionVariables.get('url') + '/login', () => {});");
    const { values, hits } = await setUp((url) => contract('Web', [get('{{url}}/logs', logIn)], { url }));
    expect(await hits(values)).toEqual({ provider: 2, mock: 0 });
  });

  test('passes on a base URL that Postman fills in', async () => {
    const { publish, held } = await publishing();
    const collection = contract('Web', ['{{url}}/logs'], { url: 'http://127.0.0.1:9' });
    await publish({ collection, baseUrl: '{{vault:staging}}', monitor });
    expect(held.environments[0].value.values).toContainEqual(
      expect.objectContaining({ key: 'url', value: '{{vault:staging}}' }),
    );
  });

  test('without a base URL is warned of', async () => {
    const { publish } = await publishing();
    const collection = contract('Web', ['{{url}}/logs'], { url: 'http://127.0.0.1:9' });
    expect((await publish({ collection, monitor })).err).toContain('{{url}} (http://127.0.0.1:9), because no base URL');
  });

  test("is refused if one consumer's name for the provider is another's for a third party", async () => {
    const { publish, project } = await publishing();
    project.write('all/a.json', contract('A', ['{{url}}/logs'], { url: 'http://127.0.0.1:9' }));
    project.write('all/b.json', contract('B', ['{{baseUrl}}/logs', '{{url}}/login'], { url: 'http://127.0.0.1:8' }));
    const publication = publish({ collection: 'all', baseUrl: 'http://127.0.0.1:7', monitor });
    await expect(publication).rejects.toThrow('[monitor-variable-clash]');
  });
});
