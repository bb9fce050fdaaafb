import { expect, it } from 'vitest';
import { readQaseSettings } from '../../../../src/integrations/tms/qase/settings.js';
import { makeHost, makeProject } from '../../../support/project.js';

const needed = { QASE_TESTOPS_API_TOKEN: 'tok', QASE_TESTOPS_PROJECT: 'SHOP' };
const read = (env, options = {}, files = {}) =>
  readQaseSettings({ host: makeHost(makeProject(files).dir, env), reportDir: 'out', options });

it("takes today's variable, then the classic one, then the option, then the file; empty is unset", async () => {
  const files = { 'qase.config.json': { testops: { run: { title: 'file' } } } };
  const title = async (today, classic, runName) =>
    (await read({ ...needed, QASE_TESTOPS_RUN_TITLE: today, QASE_RUN_NAME: classic }, { runName }, files)).title;
  expect(await title('today', 'classic', 'option')).toBe('today');
  expect(await title('', 'classic', 'option')).toBe('classic');
  expect(await title(' ', '', 'option')).toBe('option');
  expect(await title('', '', '')).toBe('file');
});

it('lets the project option beat its variable, and reads the other classic names', async () => {
  const env = { QASE_API_TOKEN: 'old\n', QASE_PROJECT_CODE: 'ENV', QASE_RUN_ID: '4', QASE_RUN_COMPLETE: 'please' };
  const options = { projectCode: 'FLAG', environmentId: '3', logging: true, rootSuiteTitle: 'Newman tests' };
  expect(await read(env, options)).toMatchObject({
    token: 'old',
    project: 'FLAG',
    runId: 4,
    complete: true,
    environmentId: 3,
    debug: true,
    rootSuite: 'Newman tests',
  });
});

it.each(['qase.config.json', '.qaserc'])('reads %s', async (name) => {
  const testops = {
    api: { token: 'tok', timeout: 2.5, retries: 0 },
    project: 'SHOP',
    run: { id: null, complete: false, tags: ['a', 'b'] },
    plan: { id: 2 },
    statusFilter: ['skipped'],
  };
  const config = { mode: 'testops', environment: 'stage', statusMapping: { invalid: 'failed' }, report: {}, testops };
  expect(await read({}, {}, { [name]: `\ufeff${JSON.stringify(config)}` })).toMatchObject({
    timeout: 2500,
    retries: 0,
    runId: undefined,
    complete: false,
    tags: ['a', 'b'],
    planId: 2,
    environmentSlug: 'stage',
    statusFilter: ['skipped'],
    statusMapping: new Map([['invalid', 'failed']]),
  });
});

it.each([
  ['', 'https://api.qase.io', 'https://app.qase.io'],
  ['qase.io', 'https://api.qase.io', 'https://app.qase.io'],
  ['api.qase.io', 'https://api.qase.io', 'https://app.qase.io'],
  ['https://api.qase.io/v1/', 'https://api.qase.io', 'https://app.qase.io'],
  ['acme.qase.io', 'https://api-acme.qase.io', 'https://acme.qase.io'],
  ['http://127.0.0.1:9/qase/', 'http://127.0.0.1:9/qase', 'http://127.0.0.1:9/qase'],
])('spells out the host "%s"', async (host, apiUrl, appUrl) => {
  expect(await read({ ...needed, QASE_TESTOPS_API_HOST: host })).toMatchObject({ apiUrl, appUrl });
});

it('tells every fault at once, with its source and without the token', async () => {
  const env = { QASE_TESTOPS_API_TOKEN: 'two words', QASE_TESTOPS_DEFECT: 'maybe', QASE_STATUS_MAPPING: 'invalid' };
  const files = { 'qase.config.json': '{\n"testops": {\n"batch": { "size": 0 } } }' };
  const { message } = await read(env, { runId: true }, files).catch((error) => error);
  expect(message).toContain('QASE_TESTOPS_API_TOKEN must be');
  expect(message).toContain('Set QASE_TESTOPS_PROJECT');
  expect(message).toContain('QASE_TESTOPS_DEFECT must be true or false, not maybe');
  expect(message).toContain('QASE_STATUS_MAPPING must be pairs');
  expect(message).toContain('--reporter-qase-runId must be a whole number');
  expect(message).toContain('qase.config.json:3: testops.batch.size must be');
  expect(message).not.toContain('two words');
});

it('refuses a config file that is no object', async () => {
  await expect(read(needed, {}, { 'qase.config.json': '[1]' })).rejects.toThrow(/qase\.config\.json.*object/);
});
