import { readdirSync, rmSync, symlinkSync } from 'node:fs';
import { expect, test } from 'vitest';
import { loadApi } from '../../src/openapi/index.js';
import { commitAll, git } from '../support/git.js';
import { makeProject } from '../support/project.js';

const spec = (title, schema = '{ type: string }') => `openapi: 3.0.3
info: { title: ${title}, version: '1' }
paths:
  /lamp:
    get:
      responses:
        200:
          description: OK
          content: { application/json: { schema: ${schema} } }
`;
const split = (reference) => spec('Lamps', `{ $ref: '${reference}' }`);

function repository(files) {
  const project = makeProject(files);
  commitAll(project.dir);
  return project;
}

const titleAt = async (location, cwd) => (await loadApi(location, { cwd })).api.title;
const errorAt = (location, cwd) => loadApi(location, { cwd }).catch((error) => error.diagnostics[0]);

test.each(['HEAD~1', 'v1', 'origin/main', 'HEAD@{1}'])('%s gives the spec as it was', async (revision) => {
  const { dir, write } = repository({ 'openapi.yaml': spec('Old') });
  git(dir, 'tag', '--annotate', '--message=One', 'v1');
  git(dir, 'update-ref', 'refs/remotes/origin/main', 'HEAD');
  write('openapi.yaml', spec('New'));
  commitAll(dir);

  expect(await titleAt(`git:${revision}:openapi.yaml`, dir)).toBe('Old');
});

test('the files that $refs lead to come from the revision, and are named with it', async () => {
  const { dir, path } = repository({
    'api/openapi.yaml': split('parts/a%20lämp.yaml'),
    'api/parts/a lämp.yaml': "properties: { watts: { $ref: '../../shared.yaml#/Watts' } }",
    'shared.yaml': '# Units\nWatts: { type: integer }',
  });
  rmSync(path('api'), { recursive: true });
  rmSync(path('shared.yaml'));

  const { api, locate } = await loadApi('git:main:api/openapi.yaml', { cwd: dir });

  expect(api.schemas['../shared.yaml#/Watts']).toMatchObject({ type: 'integer' });
  expect(locate('../shared.yaml#/Watts')).toEqual({ file: 'git:main:shared.yaml', line: 2 });
});

test.each([
  ['openapi.yaml', 'Inner'],
  ['../openapi.yaml', 'Outer'],
  ['service/openapi.yaml', 'Inner'],
])('in a subfolder, %s is %s', async (path, title) => {
  const project = repository({ 'openapi.yaml': spec('Outer'), 'service/openapi.yaml': spec('Inner') });

  expect(await titleAt(`git:main:${path}`, project.path('service'))).toBe(title);
});

test("a file that is newer than the revision is not taken for the root's file of that name", async () => {
  const { path, write } = repository({ 'openapi.yaml': spec('Outer') });
  write('service/openapi.yaml', spec('Inner'));

  expect((await errorAt('git:main:openapi.yaml', path('service'))).code).toBe('not-in-revision');
});

test('a path into a repository works from outside it', async () => {
  const { dir, path } = makeProject({ 'clone/openapi.yaml': spec('Old') });
  commitAll(path('clone'));

  expect(await titleAt('git:main:clone/openapi.yaml', dir)).toBe('Old');
});

test('a symbolic link to a file in UTF-16 is read', async () => {
  const { dir, path } = makeProject({ 'v2/real.yaml': Buffer.from(`\ufeff${spec('Lämps')}`, 'utf16le') });
  symlinkSync('v2/real.yaml', path('openapi.yaml'));
  commitAll(dir);

  expect(await titleAt('git:main:openapi.yaml', dir)).toBe('Lämps');
});

test('a file in a submodule is read at the commit that the revision records', async () => {
  const { dir, path, write } = makeProject({ 'vendor/api/openapi.yaml': spec('Old') });
  commitAll(path('vendor/api'));
  commitAll(dir);
  write('vendor/api/openapi.yaml', spec('New'));
  commitAll(path('vendor/api'));

  expect(await titleAt('git:main:vendor/api/openapi.yaml', dir)).toBe('Old');
});

test('a submodule that is not checked out is not taken for a missing file', async () => {
  const { dir, path } = makeProject({ 'vendor/openapi.yaml': spec('Old') });
  commitAll(path('vendor'));
  commitAll(dir);
  rmSync(path('vendor'), { recursive: true });

  expect((await errorAt('git:main:vendor/openapi.yaml', dir)).code).toBe('unknown-revision');
});

test.each([
  ['git:main', 'bad-git-location', /git:REV:PATH/],
  ['git:trunk:openapi.yaml', 'unknown-revision', /shallow clone/],
  ['git:HEAD@{9}:openapi.yaml', 'unknown-revision', /shallow clone/],
  ['git:base:openapi.yaml', 'unknown-revision', /Did you mean git:origin\/base:openapi.yaml/],
  ['git:main:other.yaml', 'not-in-revision', /committed/],
  ['git:main:.', 'not-a-file', /the file itself/],
])('%s is refused as %s', async (file, code, hint) => {
  const { dir } = repository({ 'openapi.yaml': spec('Old') });
  git(dir, 'update-ref', 'refs/remotes/origin/base', 'HEAD');

  expect(await errorAt(file, dir)).toMatchObject({ code, place: { file }, hint: expect.stringMatching(hint) });
});

test('a revision that starts with a dash is no option of git', async () => {
  const { dir } = repository({ 'openapi.yaml': spec('Old') });

  expect((await errorAt('git:--output=written:openapi.yaml', dir)).code).toBe('unknown-revision');
  expect(readdirSync(dir).toSorted()).toEqual(['.git', 'openapi.yaml']);
});

test.each(['lamp.yaml', '../lamp.yaml'])('a $ref to %s, which the revision lacks, dangles', async (reference) => {
  const { dir, write } = repository({ 'openapi.yaml': split(reference) });
  write('lamp.yaml', 'type: object');

  expect(await errorAt('git:main:openapi.yaml', dir)).toMatchObject({
    code: 'dangling-ref',
    message: `The $ref "${reference}" leads nowhere: the revision main has no such file.`,
    place: { file: 'git:main:openapi.yaml', line: 9 },
  });
});

test('a folder that is no repository is named as the cause', async () => {
  expect((await errorAt('git:main:openapi.yaml', makeProject().dir)).code).toBe('no-repository');
});

test('a missing git is named as the cause', async () => {
  const project = repository({ 'openapi.yaml': spec('Old') });

  const { code, stderr } = await project.spawn(['plan', '--spec', 'git:main:openapi.yaml'], { PATH: project.dir });

  expect(code).toBe(2);
  expect(stderr).toContain('[no-git]');
});

test('in waybill.yaml, the path starts from that file', async () => {
  const project = repository({
    'ci/waybill.yaml': 'spec: git:main:../api/openapi.yaml',
    'api/openapi.yaml': spec('Old'),
  });
  project.write('api/openapi.yaml', spec('New'));

  await project.waybill(['build', '--config', 'ci/waybill.yaml', '--out', 'built.json']);

  expect(JSON.parse(project.read('built.json')).info.name).toBe('Old');
});
