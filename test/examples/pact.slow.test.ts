import { execFile } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { load } from 'js-yaml';
import { expect, onTestFinished, test } from 'vitest';
import { ACCOUNT } from '../../examples/sample-api/market.js';
import { startSampleApi } from '../../examples/sample-api/server.js';
import { startBroker } from '../support/broker.js';
import { pushJob } from '../support/github.js';
import { interaction, pactOf } from '../support/pacts.js';
import { makeProject, repoRoot } from '../support/project.js';

const example = (name) => join(repoRoot, 'examples/pact', name);
const read = (name) => readFileSync(example(name), 'utf8');

/** A folder in which the consumer's test has written its pact. */
async function afterConsumerTest() {
  const project = makeProject({
    'waybill.yaml': read('waybill.yaml').replace('../sample-api/', ''),
    'states.yaml': read('states.yaml'),
    'openapi.yaml': read('../sample-api/openapi.yaml'),
  });
  await promisify(execFile)(process.execPath, ['--test', example('storefront.test.js')], { cwd: project.dir, env: {} });
  return project;
}

async function startProvider(options) {
  const api = await startSampleApi(options);
  onTestFinished(api.stop);
  return { ...api, env: { WAYBILL_BASE_URL: api.url, WAYBILL_ENV_VAR: `password=${ACCOUNT.password}` } };
}

test("the consumer's pact fits the spec and the sample API, but not one that has drifted", async () => {
  const project = await afterConsumerTest();
  expect(project.read('pacts/Storefront-Market.json')).toMatch(/"match": "type",\s+"min": 1/);
  const passed = { code: 0, stdout: expect.stringMatching(/ \d+ passed\n/) };
  expect(await project.waybill('pact check pacts'.split(' '))).toMatchObject(passed);

  const verify = 'pact verify --pact pacts'.split(' ');
  const api = await startProvider();
  const before = api.snapshot();
  expect(await project.waybill(verify, api.env)).toMatchObject(passed);
  expect(api.snapshot()).toEqual(before);

  const drifted = await project.waybill(verify, (await startProvider({ drift: true })).env);
  expect(drifted).toMatchObject({ code: 1, stdout: expect.stringMatching(/1\) .*a shop's products.* 1 failed/s) });
});

test("the workflows' lines take both applications to production", async () => {
  const [project, broker, api] = [await afterConsumerTest(), await startBroker(), await startProvider()];
  async function runJob(side, job, commit, env) {
    const { steps } = load(read(`${side}-workflow.yml`)).jobs[job];
    for (const line of steps.flatMap(({ run = '' }) => /^npx waybill (.*)/.exec(run)?.[1] ?? [])) {
      const variables = { ...broker.env, ...api.env, ...(await pushJob({ commit })), ...env };
      expect(await project.waybill(line.split(' '), variables), line).toMatchObject({ code: 0 });
    }
  }
  await runJob('consumer', 'publish', 's1');
  const webhook = { WAYBILL_PACT: broker.pactUrl(broker.pacts[0]), WAYBILL_APP_VERSION: 'm1', WAYBILL_BRANCH: 'main' };
  await runJob('provider', 'verify', 'newest', { ...webhook, GITHUB_EVENT_NAME: 'repository_dispatch' });
  await runJob('provider', 'deploy', 'm1');
  await runJob('consumer', 'deploy', 's1');
  await runJob('provider', 'verify', 'm2');
  await runJob('provider', 'deploy', 'm2');
  expect(broker.verifications.map(({ version, success }) => [version, success])).toEqual([
    ['m1', true],
    ['m2', true],
  ]);
  expect(broker.deployments.map(({ version }) => version)).toEqual(['s1', 'm2']);
});

test("the provider's workflow fails for a route that the spec no longer has", async () => {
  const [project, broker, api] = [await afterConsumerTest(), await startBroker(), await startProvider()];
  const pact = broker.publish(pactOf([interaction('/gone')], { provider: 'Market' }));
  broker.publish(project.read('pacts/Storefront-Market.json'));
  broker.verify(pact, { version: 'm1', branch: 'main' });
  const [, line] = /npx waybill (pact verify .*)/.exec(read('provider-workflow.yml'));
  const outcome = await project.waybill(line.split(' '), {
    ...broker.env,
    ...api.env,
    ...(await pushJob({ commit: 'm2' })),
  });
  expect(outcome).toMatchObject({ code: 1, stdout: expect.stringContaining('Would break: Web') });
});
