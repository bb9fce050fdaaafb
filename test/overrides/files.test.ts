import { rmSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { curlLine } from '../../src/report/formats/curl.js';
import { json, listOf, openapi, record, text } from '../support/openapi.js';
import { makeProject } from '../support/project.js';
import { startServer } from '../support/server.js';
import { PLACES, SOURCES, setUp } from './places.js';

const PNG = Buffer.from(
  'iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mNk+M9QDwADhgGAWjR9awAAAABJRU5ErkJggg==',
  'base64',
);
const FILES = { 'rules/in/dot é.png': PNG, 'rules/a.csv': 'a,{{baseUrl}}\r\n', 'rules/empty.bin': '' };

const binary = { ...text, format: 'binary' };
const form = { schema: record({ title: { ...text, example: 'Hi' }, photo: binary, 'more?': listOf(binary) }) };
const taking = (content) => openapi({ 'POST /up': { operationId: 'up', requestBody: { required: true, content } } });
const multipart = taking({ 'multipart/form-data': form });
const rule = (files, more = '') => `overrides:\n  - operation: up\n    files: ${files}\n${more}`;
const setUpWith = (spec, overrides, answer) => setUp(spec, overrides, answer, FILES);

/** Each part as `[name, text]` or `[name, file name, type, bytes]`. */
async function partsOf({ bytes, headers }) {
  const parts = await new Response(bytes, { headers: { 'content-type': headers['content-type'] } }).formData();
  const show = async ([name, part]) =>
    typeof part === 'string' ? [name, part] : [name, part.name, part.type, Buffer.from(await part.arrayBuffer())];
  return Promise.all([...parts].map(show));
}

describe.each(PLACES)('%s', (place) => {
  test('parts arrive byte for byte, with their names and types', async () => {
    const { runIn, server } = await setUpWith(multipart, rule('{ photo: in/dot é.png, more: [a.csv, empty.bin] }'));
    expect(await runIn(place)).toMatchObject({ code: 0 });
    expect(await partsOf(server.seen[0])).toEqual([
      ['title', 'Hi'],
      ['photo', 'dot é.png', 'image/png', PNG],
      ['more', 'a.csv', 'text/csv', Buffer.from(FILES['rules/a.csv'])],
      ['more', 'empty.bin', 'application/octet-stream', Buffer.alloc(0)],
    ]);
  });

  test('another file part keeps its sample', async () => {
    const { runIn, server } = await setUpWith(multipart, rule('{ more: a.csv }', '    body: { $.photo: some }'));
    await runIn(place);
    expect((await partsOf(server.seen[0]))[1]).toEqual([
      'photo',
      'sample.txt',
      'application/octet-stream',
      Buffer.from('some'),
    ]);
  });

  test('a whole body arrives byte for byte at each try', async () => {
    const statuses = [429, 204];
    const answer = () => ({ status: statuses.shift(), headers: { 'retry-after': '0' } });
    const { runIn, server } = await setUpWith(
      taking({ 'image/*': { schema: binary } }),
      rule('{ $: in/dot é.png }'),
      answer,
    );
    expect(await runIn(place)).toMatchObject({ code: 0 });
    const sent = { bytes: PNG, headers: { 'content-type': 'image/png', 'content-length': String(PNG.length) } };
    expect(server.seen).toMatchObject([sent, sent]);
  });

  test.each(['photo', '$'])('a file for %s that is gone at run time fails the test', async (part) => {
    const overrides = rule(`{ ${part}: a.csv }`, 'setup: [{ request: { url: /first } }]');
    const made = await setUpWith(multipart, overrides, () => {
      rmSync(made.project.path('rules/a.csv'), { force: true });
      return { status: 204 };
    });
    expect(await made.runIn(place)).toMatchObject({ code: 1, output: expect.stringContaining('the file rules/a.csv') });
  });
});

test.each([
  [{ 'application/json': json(text), 'application/octet-stream': {} }, 'application/octet-stream'],
  [{ 'application/pdf': {}, 'text/csv': {} }, 'text/csv'],
  [{ 'text/plain': {} }, 'text/plain'],
])('a whole body for %j is sent as %s', async (content, type) => {
  const { run, server } = await setUpWith(taking(content), rule('{ $: a.csv }'));
  await run();
  expect(server.seen[0].headers['content-type']).toBe(type);
});

test('a Content-Type in headers replaces that of a whole body', async () => {
  const overrides = rule('{ $: a.csv }', '    headers: { Content-Type: text/x-rows }');
  const { run, server } = await setUpWith(taking({ 'text/*': {} }), overrides);
  await run();
  expect(server.seen[0]).toMatchObject({ headers: { 'content-type': 'text/x-rows' }, body: FILES['rules/a.csv'] });
});

test('a part of no known type has that of its encoding', async () => {
  const spec = taking({ 'multipart/form-data': { ...form, encoding: { photo: { contentType: 'image/x-raw' } } } });
  const { run, server } = await setUpWith(spec, rule('{ photo: empty.bin }'));
  await run();
  expect((await partsOf(server.seen[0]))[1][2]).toBe('image/x-raw');
});

test('learn sends the file and runs the script while it repairs another part', async () => {
  const overrides = rule('{ photo: in/dot é.png }', `    scripts: { prerequest: "pm.request.headers.add('X-A: 1');" }`);
  const refusal = { status: 422, json: { message: 'title must be one of: alpha, beta' } };
  const answer = ({ body }) => (body.includes('alpha') ? { status: 204 } : refusal);
  const { project, server } = await setUpWith(multipart, overrides, answer);
  await project.waybill(['learn', ...SOURCES, '--base-url', server.url, '--out', 'learned.yaml', '--disposable']);
  expect(project.read('learned.yaml')).toContain('$.title: alpha');
  expect(server.seen.filter(({ bytes, headers }) => !bytes.includes(PNG) || !headers['x-a'])).toEqual([]);
});

test('a part chooses the form over JSON, and an earlier rule edits that form', async () => {
  const spec = taking({ 'application/json': { schema: record({ url: text }) }, 'multipart/form-data': form });
  const overrides = 'overrides: [{ operation: up, body: { $.title: Yo } }, { operation: up, files: { photo: a.csv } }]';
  const { run, server } = await setUpWith(spec, overrides);
  await run();
  expect((await partsOf(server.seen[0])).map((part) => part.slice(0, 2))).toEqual([
    ['title', 'Yo'],
    ['photo', 'a.csv'],
  ]);
});

test('a step with a request of its own uploads beside its fields', async () => {
  const overrides = 'setup: [{ request: { method: POST, url: /seed, body: { n: 1 } }, files: { rows: a.csv } }]';
  const { run, server } = await setUpWith(multipart, overrides);
  await run();
  expect((await partsOf(server.seen[0])).map((part) => part.slice(0, 2))).toEqual([
    ['n', '1'],
    ['rows', 'a.csv'],
  ]);
});

test('a later rule takes the file out again', async () => {
  const { run, server } = await setUpWith(
    multipart,
    rule('{ more: [a.csv] }', '  - { operation: up, remove: $.more }'),
  );
  await run();
  expect((await partsOf(server.seen[0])).map(([name]) => name)).toEqual(['title', 'photo']);
});

test('a glob gives the file only to operations that declare its part', async () => {
  const spec = { ...multipart, paths: { ...multipart.paths, ...openapi({ 'POST /other': {} }).paths } };
  const { run, server } = await setUpWith(spec, 'overrides: [{ operation: "*", files: { photo: a.csv } }]');
  await run();
  expect(server.seen.filter(({ body }) => body !== '').map(({ path }) => path)).toEqual(['/up']);
});

test('a run finds the file from any folder, whatever --working-dir is', async () => {
  const { project, server } = await setUpWith(multipart, rule('{ photo: in\\dot é.png }'));
  const absolute = SOURCES.map((word) => (word.startsWith('--') ? word : project.path(word)));
  await makeProject({ 'sub/x': '' }).waybill(['run', ...absolute, '--base-url', server.url, '--working-dir', 'sub']);
  expect(server.seen[0].bytes.includes(PNG)).toBe(true);
});

test('lanes on threads find the file', async () => {
  const upload = { requestBody: { required: true, content: { 'image/png': {} } } };
  const spec = openapi(Object.fromEntries(['a', 'b', 'c', 'd'].map((name) => [`POST /${name}`, upload])));
  const { run, server } = await setUpWith(spec, 'overrides: [{ operation: "*", files: { $: in/dot é.png } }]');
  await run('--concurrency=4');
  expect(server.seen.map(({ bytes }) => bytes)).toEqual([PNG, PNG, PNG, PNG]);
});

test('a build is the same in another checkout', async () => {
  const [one, other] = await Promise.all([1, 2].map(() => setUpWith(multipart, rule('{ photo: a.csv }'))));
  await Promise.all([one.build(), other.build()]);
  expect(one.project.read('built.json')).toBe(other.project.read('built.json'));
});

test('build says which files a run needs', async () => {
  const { build } = await setUpWith(multipart, rule('{ photo: a.csv }'));
  expect((await build()).stderr).toMatch(/overrides.yaml:3: .*: rules\/a.csv \[files-not-in-collection]/);
});

describe('a refused upload', () => {
  async function refused() {
    const made = await setUpWith(multipart, rule('{ more: a.csv }', '    body: { $.photo: some }'), () => ({
      status: 422,
    }));
    await made.run();
    return made.results()[0];
  }

  test('matches the spec', async () => {
    expect((await refused()).checks[0]).toMatchObject({ name: 'Request matches the spec', status: 'passed' });
  });

  test('is no guess', async () => {
    expect((await refused()).guesses).toEqual([{ place: '$.title' }]);
  });

  test('has a curl line that reads the file', async () => {
    const words = `--form-string title=Hi -F 'photo="some";filename="sample.txt"' -F 'more=@"rules/a.csv"'`;
    expect(curlLine((await refused()).request)).toContain(words);
  });
});

test.each([
  [rule('{ photo: b.png }'), 'file-not-found'],
  [rule('{ photo: in }'), 'not-a-file'],
  [rule('{ photo: "{{name}}.png" }'), 'invalid-value'],
  [rule('{ $: a.csv, photo: a.csv }'), 'invalid-value'],
  [rule('{ $: [a.csv] }'), 'must be'],
  [rule('{ photo: a.csv }', 'learned: true'), 'misplaced-key'],
  [rule('{ foto: a.csv }').replace('up', '"*"'), 'path-matches-nothing'],
])('%j is refused with its line', async (overrides, cause) => {
  const { run } = await setUpWith(multipart, overrides);
  expect(await run()).toMatchObject({ code: 2, stderr: expect.stringMatching(`overrides.yaml:3: .*${cause}`) });
});

test('overrides from a URL cannot name a file', async () => {
  const { url } = await startServer(() => ({ body: rule('{ photo: api.json }') }));
  const { stderr } = await makeProject({ 'api.json': multipart }).waybill([
    'plan',
    '--spec',
    'api.json',
    '--overrides',
    `${url}/o.yaml`,
  ]);
  expect(stderr).toMatch(/o.yaml:3: .*remote-file/);
});
