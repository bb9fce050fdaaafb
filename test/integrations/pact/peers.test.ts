import { chmodSync, cpSync, mkdirSync, readdirSync, symlinkSync } from 'node:fs';
import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { openapi } from '../../support/openapi.js';
import { interaction, pactOf } from '../../support/pacts.js';
import { makeProject, repoRoot } from '../../support/project.js';

const files = { 'api.json': openapi({ 'GET /a': {} }), 'p.json': pactOf([interaction('/a')]) };
const DEPLOY = 'pact can-i-deploy --pacticipant Web --app-version 1 --to-environment test'.split(' ');
/** No test here gets as far as a request. */
const BROKER = { PACT_BROKER_BASE_URL: 'http://broker.invalid', PACT_BROKER_TOKEN: 'bt-0a1b2c3d4e' };

test('the group lists its commands', async () => {
  const { waybill } = makeProject();
  const { code, stdout } = await waybill(['pact', '--help']);
  expect([code, stdout]).toEqual([0, expect.stringMatching(/^(?!.*waybill run).*pact check.*pact can-i-deploy/s)]);
  expect(await waybill(['pact'])).toMatchObject({ code: 2, stderr: expect.stringContaining('check, publish') });
  expect(await waybill(['pact', 'chek'])).toMatchObject({ code: 2, stderr: expect.stringContaining('mean "check"') });
});

test('without the peers the other commands work, and each pact command says what to install', () => {
  const project = makeProject(files);
  for (const part of ['dist', 'schemas', 'package.json', 'src/collection/build/templates']) {
    cpSync(join(repoRoot, part), project.path(part), { recursive: true });
  }
  mkdirSync(project.path('node_modules'));
  for (const name of readdirSync(join(repoRoot, 'node_modules')).filter((one) => !one.startsWith('@pact'))) {
    symlinkSync(join(repoRoot, 'node_modules', name), project.path(`node_modules/${name}`));
  }
  const waybill = (args) =>
    spawnSync(process.execPath, ['dist/cli.js', ...args], { cwd: project.dir, env: BROKER, encoding: 'utf8' });

  expect(waybill(['build', '--spec', 'api.json', '--out', 'c.json']).status).toBe(0);
  for (const [args, peer] of [
    [['pact', 'check', 'p.json', '--spec', 'api.json'], '@pactflow/openapi-pact-comparator@1'],
    [['pact', 'publish', 'p.json'], '@pact-foundation/pact-cli@18'],
    [DEPLOY, '@pact-foundation/pact-cli@18'],
  ]) {
    expect(waybill(args)).toMatchObject({
      status: 2,
      stderr: expect.stringContaining(`npm install --save-dev ${peer}\n`),
    });
  }
});

test('a peer loads and runs with telemetry off and no token in its arguments, and its death is no yes', async () => {
  const project = makeProject({
    'node_modules/@pact-foundation/pact-cli/src/pact-standalone.js': `
      require('node:fs').writeFileSync('loaded', process.env.PACT_DO_NOT_TRACK);
      exports.standalone = () => ({ pactFullPath: './spy' });`,
    spy: '#!/bin/sh\necho "$PACT_DO_NOT_TRACK $PACT_BROKER_TOKEN" > variables\necho "$@" > arguments\nkill -9 $$',
  });
  chmodSync(project.path('spy'), 0o755);
  const { code, stdout } = await project.spawn(DEPLOY, { ...BROKER, PACT_DO_NOT_TRACK: '1' });
  expect([code, stdout]).toEqual([1, expect.stringContaining('ended with SIGKILL')]);
  expect([project.read('loaded'), project.read('variables')]).toEqual(['true', `true ${BROKER.PACT_BROKER_TOKEN}\n`]);
  expect(project.read('arguments')).toMatch(/^broker can-i-deploy (?!.*bt-)/);
});
