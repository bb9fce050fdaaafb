// Runs the shell lines of the CI recipes on a pull request, in a shallow clone, as their services would.
import { execFile } from 'node:child_process';
import { chmodSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { load } from 'js-yaml';
import { describe, expect, test } from 'vitest';
import { commitAll, git } from '../support/git.js';
import { int, json, openapi, record, text } from '../support/openapi.js';
import { makeProject, repoRoot } from '../support/project.js';
import { startServer } from '../support/server.js';

const recipe = (name) => load(readFileSync(join(repoRoot, 'examples/ci', name), 'utf8'));
const spec = (fields) => JSON.stringify(openapi({ 'GET /lamp': { responses: { 200: json(record(fields)) } } }));
const FIELDS = { 'watts?': int, 'owner?': text };

/** The base branch has a lamp with an owner. The pull request has `fields`, and its server answers `lamp`. */
async function pullRequest(fields, lamp) {
  const answer = { json: { watts: 9, owner: 'someone' } };
  const server = await startServer(() => answer);
  const origin = makeProject({ 'openapi.yaml': spec(FIELDS), 'package.json': {}, '.gitignore': 'waybill-report\n' });
  await origin.waybill(['init', 'openapi.yaml', '--base-url', server.url]);
  await origin.waybill(['run', '--observed', 'waybill-observed.json', '--update-observed']);
  commitAll(origin.dir);
  const base = git(origin.dir, 'rev-parse', 'HEAD').trim();
  git(origin.dir, 'switch', '--create', 'change');
  origin.write('openapi.yaml', `${spec(fields)}\n`);
  commitAll(origin.dir);
  git(origin.dir, 'switch', '--create', 'merge', 'main');
  git(origin.dir, 'merge', '--no-ff', '--no-edit', 'change');
  answer.json = lamp;

  const job = makeProject();
  function checkOut(branch, depth) {
    git(job.dir, 'clone', '--depth', String(depth), '--branch', branch, `file://${origin.dir}`, '.');
    const programs = { waybill: `node '${join(repoRoot, 'dist/cli.js')}' "$@"`, gh: 'cp "$5" comment.md' };
    for (const [name, line] of Object.entries(programs))
      chmodSync(job.write(`node_modules/.bin/${name}`, `#!/bin/sh\nexec ${line}\n`), 0o755);
  }
  /** Nothing is installed, and no result goes to Qase. */
  const shell = (lines, more) =>
    new Promise((done) => {
      const script = lines
        .filter((line) => line !== 'npm ci')
        .join('\n')
        .replace(',qase', '');
      const env = {
        PATH: `${job.path('node_modules/.bin')}:${process.env.PATH}`,
        HOME: job.dir,
        npm_config_offline: 'true',
        ...more,
      };
      execFile('bash', ['-ec', script], { cwd: job.dir, env }, (error) => done(error?.code ?? 0));
    });
  return { job, base, checkOut, shell };
}

async function onGitHub({ job, checkOut, shell }) {
  const { steps } = recipe('github-actions.yml').jobs.contract;
  checkOut('merge', steps[0].with['fetch-depth']);
  let code = 0;
  for (const step of steps.filter(({ run }) => run)) {
    if (code === 0 || step.if?.includes('!cancelled()')) code = (await shell([step.run], { NUMBER: '1' })) || code;
  }
  return { code, summary: job.read('comment.md') };
}

async function onGitLab({ job, base, checkOut, shell }) {
  checkOut('change', 1);
  const code = await shell(recipe('gitlab-ci.yml')['api-contract'].script, { CI_MERGE_REQUEST_DIFF_BASE_SHA: base });
  return { code, summary: job.read('gate.md') };
}

describe.each([
  ['GitHub Actions', onGitHub],
  ['GitLab', onGitLab],
])('%s', (_, runGate) => {
  const headlines = ({ code, summary }) => ({ code, headlines: summary.match(/^## .*/gm) });

  test('an addition passes', async () => {
    const outcome = await runGate(await pullRequest({ ...FIELDS, 'size?': int }, { watts: 9, owner: 'a', size: 1 }));

    expect(headlines(outcome)).toEqual({ code: 0, headlines: ['## waybill diff: ✅ Passed', '## waybill: ✅ Passed'] });
  });

  test('a break in the spec fails, and the server is still tested', async () => {
    const outcome = await runGate(await pullRequest({ 'watts?': int }, { watts: 9, owner: 'a' }));

    expect(headlines(outcome)).toEqual({
      code: 1,
      headlines: ['## waybill diff: ❌ Breaking', '## waybill: ✅ Passed'],
    });
  });

  test('a field that only the server has dropped fails', async () => {
    const outcome = await runGate(await pullRequest(FIELDS, { watts: 9 }));

    expect(headlines(outcome)).toEqual({ code: 1, headlines: ['## waybill diff: ✅ Passed', '## waybill: ❌ Failed'] });
  });
});
