import { expect, test } from 'vitest';
import { loadApi } from '../../../src/openapi/index.js';
import { commitAll } from '../../support/git.js';
import { int, json, openapi } from '../../support/openapi.js';
import { makeProject } from '../../support/project.js';
import { startServer } from '../../support/server.js';
import { overlayOf } from './support.js';

const specWith = (...references) =>
  openapi(Object.fromEntries(references.map(($ref, at) => [`GET /${at}`, { responses: { 200: json({ $ref }) } }])));
const marking = (extended) => overlayOf([{ target: '$', update: { 'x-marked': true } }], { extended });

const splitIn = (folder, root) => ({
  [`${folder}/${root}`]: specWith('lamp.json', 'my parts/lamp.json'),
  [`${folder}/lamp.json`]: int,
  [`${folder}/my parts/lamp.json`]: int,
});
const markedIn = ({ sourceOf }) =>
  ['#', 'lamp.json#', 'my%20parts/lamp.json#'].filter((pointer) => sourceOf(pointer).value['x-marked']);

test.each([
  [undefined, '#'],
  ['../api/openapi.json', '#'],
  ['https://example.com/upstream.yaml', '#'],
  ['../api/lamp.json', 'lamp.json#'],
  ['../api/my%20parts/lamp.json', 'my%20parts/lamp.json#'],
  ['../api/my parts/lamp.json', 'my%20parts/lamp.json#'],
])('extends: %s changes %s, in the spec, a revision and a copy', async (extended, pointer) => {
  const files = {
    ...splitIn('api', 'openapi.json'),
    ...splitIn('old', 'before.json'),
    'mends/a.yaml': marking(extended),
  };
  const { dir } = makeProject(files);
  commitAll(dir);

  for (const spec of ['api/openapi.json', 'git:main:api/openapi.json', 'old/before.json']) {
    expect(markedIn(await loadApi(spec, { cwd: dir, overlays: ['mends/a.yaml'] }))).toEqual([pointer]);
  }
});

test('an overlay mends a $ref at which a copy of its spec would be refused', async () => {
  const mends = overlayOf([{ target: "$..['$ref']", update: 'lamp.json' }], { extended: 'openapi.json' });
  const { dir } = makeProject({ 'copy.json': specWith('lost.json'), 'lamp.json': int, 'mends.yaml': mends });

  const { api } = await loadApi('copy.json', { cwd: dir, overlays: ['mends.yaml'] });

  expect(api.schemas['lamp.json#']).toEqual(int);
});

test("a fault that an overlay adds has the overlay's line, and an action that missed is named with it", async () => {
  const mends = overlayOf([
    { target: "$..['$ref']", update: 'lost.json' },
    { target: '$.path', remove: true },
  ]);
  const { dir } = makeProject({ 'api.json': specWith('lamp.json'), 'lamp.json': int, 'mends.yaml': mends });

  await expect(loadApi('api.json', { cwd: dir, overlays: ['mends.yaml'] })).rejects.toMatchObject({
    diagnostics: [
      { code: 'dangling-ref', place: { file: 'mends.yaml', line: 3 } },
      { code: 'overlay-no-match', place: { file: 'mends.yaml', line: 4 } },
    ],
  });
});

test("an overlay at a URL gets the spec's headers only at the spec's origin", async () => {
  const answer = ({ path }) => (path === '/api.json' ? { json: openapi({ 'GET /a': {} }) } : { body: marking() });
  const [home, other] = [await startServer(answer), await startServer(answer)];
  const overlays = [`${home.url}/a.yaml?token=t-4711`, `${other.url}/b.yaml`];

  const loaded = await loadApi(`${home.url}/api.json`, { cwd: '.', headers: { 'X-Key': 'k' }, overlays });

  expect([...home.seen, ...other.seen].map(({ headers }) => headers['x-key'])).toEqual(['k', 'k', undefined]);
  expect(loaded.overlays).toEqual([`${home.url}/a.yaml`, `${other.url}/b.yaml`]);
});
