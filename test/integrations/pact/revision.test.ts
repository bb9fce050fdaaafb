import { execFileSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { declaredBreak, isTicked } from '../../../src/integrations/pact/breaking.js';
import { requireVersion, revisionOf } from '../../../src/integrations/pact/revision.js';
import { GITHUB_TOKEN, TICKED, pullRequestJob, pushJob } from '../../support/github.js';
import { makeHost, makeProject } from '../../support/project.js';

const revision = (env, given = {}, cwd = makeProject().dir) =>
  revisionOf(given, makeHost(cwd, { PATH: process.env.PATH, ...env }));

async function declared(env, given = {}) {
  const host = makeHost(makeProject().dir, env);
  const by = await declaredBreak(given, await revisionOf({}, host), host, async () => undefined);
  return { by, warned: host.err.text };
}

test('git gives the commit and the branch, and a detached HEAD has no branch', async () => {
  const { dir } = makeProject();
  const git = (line) => execFileSync('git', line.split(' '), { cwd: dir, encoding: 'utf8' }).trim();
  expect(() => requireVersion({})).toThrow('--app-version');
  expect(await revision({}, {}, dir)).toEqual({ isMain: false });
  git('init -q -b master');
  git('-c user.name=t -c user.email=t@example.com commit -q --allow-empty -m first');
  const version = git('rev-parse HEAD');
  expect(await revision({}, {}, dir)).toEqual({ version, branch: 'master', isMain: true });
  expect(await revision({}, { mainBranch: 'trunk', appVersion: '2' }, dir)).toMatchObject({
    version: '2',
    isMain: false,
  });
  git('checkout -q --detach');
  expect(await revision({}, {}, dir)).toEqual({ version, isMain: false });
});

test('a pull request is its own head, not the merge commit, and is never main', async () => {
  expect(await revision(pullRequestJob({ branch: 'feat/x', commit: 'c1' }))).toEqual({
    version: 'c1',
    branch: 'feat/x',
    buildUrl: 'https://github.example/shop/users/actions/runs/9',
    isMain: false,
  });
  const fork = pullRequestJob({ branch: 'main', commit: 'c1', from: 'other' });
  expect(await revision(fork)).toMatchObject({ branch: 'other:main', isMain: false });
  expect(await revision(fork, { branch: 'main' })).toMatchObject({ isMain: false });
});

test.each([
  ['GITHUB_SHA=c GITHUB_REF=refs/heads/main', 'main', true],
  ['GITHUB_SHA=c GITHUB_REF=refs/tags/main', undefined, false],
  ['GITLAB_CI=1 CI_COMMIT_SHA=c CI_COMMIT_BRANCH=trunk CI_DEFAULT_BRANCH=trunk', 'trunk', true],
  [
    'GITLAB_CI=1 CI_COMMIT_SHA=m CI_MERGE_REQUEST_SOURCE_BRANCH_SHA=c CI_MERGE_REQUEST_SOURCE_BRANCH_NAME=x',
    'x',
    false,
  ],
  ['TF_BUILD=1 BUILD_SOURCEVERSION=c BUILD_SOURCEBRANCH=refs/heads/a/b', 'a/b', false],
  ['TF_BUILD=1 BUILD_SOURCEVERSION=c BUILD_SOURCEBRANCH=refs/tags/v1', undefined, false],
  ['CIRCLECI=1 CIRCLE_SHA1=c CIRCLE_BRANCH=main', 'main', true],
  ['BUILDKITE=1 BUILDKITE_COMMIT=c BUILDKITE_BRANCH=main BUILDKITE_PULL_REQUEST=false', 'main', true],
  ['BITBUCKET_COMMIT=c BITBUCKET_BRANCH=main BITBUCKET_PR_ID=3', 'main', false],
  ['JENKINS_URL=1 GIT_COMMIT=c BRANCH_NAME=PR-3 CHANGE_BRANCH=x CHANGE_ID=3', 'x', false],
])('%s', async (line, branch, isMain) => {
  const env = Object.fromEntries(line.split(' ').map((pair) => pair.split('=')));
  expect(await revision(env)).toEqual({ version: 'c', branch, isMain });
});

test('only a box that is ticked in the text itself counts', () => {
  const box = '[x] Pact breaking change';
  const ticked = [TICKED, box, '  * [X] **pact breaking change**: names go', `<!-- tick it -->\n1. ${box}`];
  const others = ['- [ ] Pact breaking change', '- [x] No Pact breaking change', `Write ${box} to`, `> - ${box}`];
  const hidden = [`<!--\n- ${box}\n-->`, `\`\`\`\n${box}\n\`\`\``, `<blockquote>\n${box}\n</blockquote>`];
  expect([...ticked, ...others, ...hidden].filter((text) => isTicked(text))).toEqual(ticked);
});

test('the flag, the variable and the description each declare a break', async () => {
  const ticked = pullRequestJob({ branch: 'x', commit: 'c', body: TICKED });
  expect((await declared({}, { breakingChange: true })).by).toBe('--breaking-change');
  expect((await declared({ PACT_BREAKING_CHANGE: 'true' })).by).toBe('PACT_BREAKING_CHANGE');
  expect((await declared({ ...ticked, PACT_BREAKING_CHANGE: 'false' })).by).toContain('description');
  expect(
    (await declared({ GITLAB_CI: '1', CI_MERGE_REQUEST_IID: '1', CI_MERGE_REQUEST_DESCRIPTION: TICKED })).by,
  ).toContain('description');
  expect((await declared(await pushJob({ commit: 'c', body: TICKED }))).by).toContain('#7');

  expect(await declared(ticked, { breakingChange: false })).toEqual({ warned: '' });
  expect(await declared(pullRequestJob({ branch: 'x', commit: 'c' }))).toEqual({ warned: '' });
  expect(await declared({ PACT_BREAKING_CHANGE: 'no!' })).toEqual({ warned: expect.stringContaining('neither') });
});

test('only the pull request that this push to main merged counts', async () => {
  const others = [
    { body: TICKED, merged_at: null, merge_commit_sha: 'c' },
    { body: TICKED, merged_at: '2030-01-01T00:00:00Z', merge_commit_sha: 'earlier' },
  ];
  for (const env of [
    await pushJob({ commit: 'c', reply: { json: others } }),
    await pushJob({ commit: 'c', body: TICKED, branch: 'x' }),
    { ...(await pushJob({ commit: 'c', body: TICKED })), GITHUB_EVENT_NAME: 'schedule' },
  ]) {
    expect(await declared(env)).toEqual({ warned: '' });
  }
});

test.each([
  { status: 403, json: { message: `Bad ${GITHUB_TOKEN}` } },
  { status: 502 },
  { json: { body: TICKED } },
  'hang up',
])('a look-up that fails declares nothing: %j', async (reply) => {
  const { by, warned } = await declared(await pushJob({ commit: 'c', body: TICKED, reply }));
  expect([by, warned]).toEqual([undefined, expect.stringContaining('could not be read')]);
  expect(warned).not.toContain(GITHUB_TOKEN);
});
