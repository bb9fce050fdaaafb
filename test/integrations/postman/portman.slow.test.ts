import { expect, test } from 'vitest';
import { pingSpec, setUp } from '../monitor/support.js';
import { publishing } from './publishing.js';

const TIMEOUT = { timeout: 120_000 };
const checks = { openApiOperation: '*::/*', statusSuccess: { enabled: true }, schemaValidation: { enabled: true } };
const config = { version: 1, tests: { contractTests: [checks] } };
const spec = {
  ...pingSpec,
  servers: [{ url: 'http://production.invalid' }],
  security: [{ bearer: [] }],
  components: { securitySchemes: { bearer: { type: 'http', scheme: 'bearer' } } },
};
const env = { PORTMAN_BEARER_TOKEN: 'token-of-portman', PORTMAN_TENANT: 'acme' };

test("Portman's collection is published once, with its variables and without its token", TIMEOUT, async () => {
  const { project, publish, held, uploaded } = await publishing();
  const portmanConfig = project.write('portman.json', config);
  const options = { spec, portmanConfig, baseUrl: 'https://staging.example', monitor: '0 * * * *' };
  expect((await publish(options, env)).actions).toEqual(['created', 'created', 'created']);
  expect(uploaded()).toContain('jsonSchema');
  expect(uploaded()).not.toMatch(/token-of-portman|production\.invalid/);
  const values = Object.fromEntries(held.environments[0].value.values.map(({ key, value }) => [key, value]));
  expect(values).toEqual({ baseUrl: 'https://staging.example', tenant: 'acme', bearerToken: '' });
  expect((await publish(options, env)).actions).toEqual(['unchanged', 'unchanged', 'unchanged']);
});

test('--read-only cannot be published into it', async () => {
  const { project, publish } = await publishing();
  const portmanConfig = project.write('portman.json', config);
  await expect(publish({ spec, portmanConfig, readOnly: true })).rejects.toThrow('--read-only cannot be built');
});

test('a monitor builds with Portman for each run, and alerts when its tests begin to fail', TIMEOUT, async () => {
  const { project, api, monitor, history, alerts } = await setUp((_, nth) => ({ json: { n: nth > 1 ? 'x' : 1 } }), {
    spec,
  });
  project.write('portman.json', config);
  const ended = await monitor('--portman-config portman.json --every 1s --runs 2', env);
  expect(
    history().map(({ passed }) => passed),
    ended.output,
  ).toEqual([true, false]);
  expect(api.seen.map(({ headers }) => headers.authorization)).toEqual(Array(2).fill('Bearer token-of-portman'));
  expect(alerts()).toEqual([expect.stringContaining('/ping')]);
  expect(ended.output + alerts()).not.toContain('token-of-portman');
});
