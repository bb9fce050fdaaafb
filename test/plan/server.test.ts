import { expect, test } from 'vitest';
import { int, openapi, text } from '../support/openapi.js';
import { makeProject } from '../support/project.js';
import { startServer } from '../support/server.js';
import { crud } from './planning.js';

const spec = openapi({
  ...crud('/loans', { bookId: text }),
  ...crud('/shelves/{shelf}/books', { name: text }),
  ...crud('/shelves'),
});

/** Keeps records by path. It refuses a wrong reference, a taken name, and the deletion of what is still referred to. */
async function startLibrary(spoil = () => undefined) {
  const records = new Map([['/shelves/1', { id: 1, label: 'old' }]]);
  let lastId = 500;
  const server = await startServer((request) => {
    const { method, path, json } = request;
    const all = [...records];
    const spoilt = spoil(request);
    if (spoilt) return spoilt;
    if (method === 'POST') {
      const parent = path.replace(/\/\w+$/, '');
      const lacksBook = path === '/loans' && !all.some(([, { id }]) => String(id) === json.bookId);
      if ((parent && !records.has(parent)) || lacksBook) return { status: 422 };
      if (json.name && all.some(([, { name }]) => name === json.name)) return { status: 409 };
      const id = (lastId += 7);
      records.set(`${path}/${id}`, { id, ...json });
      return { status: 201, json: { id, label: json.label } };
    }
    if (!/\d$/.test(path)) return { json: [] };
    if (!records.has(path)) return { status: 404 };
    const { id, label } = records.get(path);
    if (method === 'GET') return { json: { id, label } };
    if (all.some(([other, { bookId }]) => other.startsWith(`${path}/`) || bookId === String(id)))
      return { status: 409 };
    records.delete(path);
    return { status: 204 };
  });
  return { ...server, left: () => [...records.keys()] };
}

const run = (project, server, ...flags) =>
  project.waybill(['run', '--spec', 'api.json', '--base-url', server.url, ...flags]);

test('with no overrides every operation passes, in waybill and in stock Newman at once', async () => {
  const [project, server] = [makeProject({ 'api.json': spec }), await startLibrary()];
  await project.waybill(['build', '--spec', 'api.json', '--out', 'built.json']);
  const [ours, stock] = await Promise.all([
    run(project, server),
    project.runInNewman('built.json', { baseUrl: server.url }),
  ]);
  expect(ours.output).toMatch(/16 passed/);
  expect([ours.code, stock.code, server.left()]).toEqual([0, 0, ['/shelves/1']]);
});

test('after --bail children are deleted before their parents', async () => {
  const server = await startLibrary(({ method, path }) => method === 'GET' && path === '/loans' && { json: 'drifted' });
  const { code } = await run(makeProject({ 'api.json': spec }), server, '--bail');
  expect([code, server.left()]).toEqual([1, ['/shelves/1']]);
});

test('what cannot be deleted is listed with its id', async () => {
  const server = await startLibrary(({ method }) => method === 'DELETE' && { status: 403 });
  const { code, stdout } = await run(makeProject({ 'api.json': spec }), server, '--only', 'GET /shelves/{id}');
  expect([code, server.left()]).toEqual([1, ['/shelves/1', '/shelves/507']]);
  expect(stdout).toMatch(/shelf.*507/);
});

test('plan shows sources and skips as text, as a flowchart and as JSON', async () => {
  const odd = { 'POST /reset': { summary: 'a\u001b[2J' }, 'GET /x"]-->y': {} };
  const project = makeProject({ 'api.json': openapi({ ...crud('/pets'), ...odd }) });
  const plan = async (format) => (await project.waybill(['plan', '--spec', 'api.json', '--format', format])).stdout;
  const [shown, mermaid, json] = await Promise.all(['text', 'mermaid', 'json'].map(plan));
  expect(shown).toContain('path.id ← {{petId}} from "POST /pets"  [nesting] the path lies below /pets');
  expect(shown).toMatch(/POST \/reset {2}a\\u001b\[2J\n +skipped: it looks global and destructive/);
  expect(mermaid).toContain('step1 -->|"petId"| step3');
  expect(mermaid).toContain('["GET /x#34;#93;--#62;y"]');
  expect(JSON.parse(json).plans[0].folders[0].steps).toHaveLength(4);
});

test('init writes a project that runs, lists what is unsettled, and overwrites nothing', async () => {
  const server = await startServer(() => ({ status: 204 }));
  const parameters = [{ in: 'query', name: 'orgId', required: true, schema: int }];
  const project = makeProject({
    'my api.json': openapi({ 'GET /accounts/{id}': { operationId: 'getAccount', parameters }, 'POST /reset': {} }),
    'package.json': '{\n\t"scripts": {\n\t\t"test": "x"\n\t}\n}\n',
  });
  await project.waybill(['init', 'my api.json', '--base-url', server.url]);
  expect(project.read('package.json')).toBe(
    '{\n\t"scripts": {\n\t\t"test": "x",\n\t\t"test:contract": "waybill run"\n\t}\n}\n',
  );
  expect((await project.waybill(['run'])).code).toBe(0);

  const uncommented = project.read('waybill.overrides.yaml').replace(/^ {2}# (?=- | {2})/gm, '  ');
  project.write('waybill.overrides.yaml', uncommented.replace('id: 1', 'id: 42'));
  expect((await project.waybill(['init', 'my api.json'])).stdout.match(/Kept/g)).toHaveLength(3);
  await project.waybill(['run']);
  expect(server.seen.map(({ url }) => url)).toEqual(['/accounts/1?orgId=1', '/accounts/42?orgId=1', '/reset']);
});

test('a collection has no plan, and the message says so', async () => {
  const { code, stderr } = await makeProject({ 'mine.json': '{}' }).waybill(['plan', '--collection', 'mine.json']);
  expect([code, stderr]).toEqual([2, expect.stringMatching(/no plan to show \[needs-spec]/)]);
});
