import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { buildOptions, loadSettings, runOptions } from '../../src/config/index.js';
import { makeHost, makeProject } from '../support/project.js';

const load = (files, given = {}, env = {}, options = runOptions) =>
  loadSettings(options, given, makeHost(makeProject(files).dir, env));
const first = async (...args) => (await load(...args))[0];
const yaml = (text) => ({ 'waybill.yaml': text });

describe('precedence', () => {
  test('the strongest origin that speaks wins', async () => {
    const project = makeProject();
    const origins = ['top', 'api', 'environment', 'environment-api', 'variable', 'flag'];
    await fc.assert(
      fc.asyncProperty(fc.subarray(origins), async (speaking) => {
        const said = (origin) => (speaking.includes(origin) ? origin : undefined);
        project.write('waybill.json', {
          baseUrl: said('top'),
          apis: { v1: { baseUrl: said('api') } },
          environments: { stage: { baseUrl: said('environment'), apis: { v1: { baseUrl: said('environment-api') } } } },
        });
        const host = makeHost(project.dir, { WAYBILL_BASE_URL: said('variable') });
        const [{ baseUrl }] = await loadSettings(runOptions, { environment: 'stage', baseUrl: said('flag') }, host);
        expect(baseUrl).toBe(speaking.at(-1));
      }),
      { numRuns: 40 },
    );
  });

  test('maps merge by entry, lists are replaced, and a switch can be turned off', async () => {
    const settings = await first(
      yaml('header: { X-A: file, X-B: file }\nvariables: { a: 1, b: 2 }\nreporters: [junit]\nstrict: true\nbail: true'),
      { header: ['x-a: flag'], envVar: ['b=x=y,z'], reporters: ['cli, json', 'qase'], strict: false },
      { WAYBILL_BAIL: 'no', WAYBILL_REPORT_DIR: '', WAYBILL_UNHEARD_OF: '1', WAYBILL_ONLY: 'GET /a,b\ntag' },
    );
    expect(settings.header).toEqual({ 'X-B': 'file', 'x-a': 'flag' });
    expect(settings).toMatchObject({
      envVar: { a: 1, b: 'x=y,z' },
      reporters: ['cli', 'json', 'qase'],
      only: ['GET /a,b', 'tag'],
      strict: false,
      bail: false,
      reportDir: 'waybill-report',
    });
  });

  test('the variables baseUrl and auth_x rank with the settings that they stand for', async () => {
    const files = {
      ...yaml('baseUrl: http://file\nauth:\n  key: ${UNSET}\n  other: kept'),
      '.env': 'BASE_URL=http://dotenv\nauth_key=k\nauth_other=',
    };
    const settings = await first(files, { environment: '.env' });
    expect([settings.baseUrl, settings.auth]).toEqual(['http://dotenv', { other: 'kept' }]);
    expect((await first(files, { environment: '.env', baseUrl: 'http://flag' })).baseUrl).toBe('http://flag');
  });

  test('a collection sets aside the spec of the file, with the overrides that were written for it', async () => {
    const files = yaml('spec: api.yaml\noverrides: o.yaml\nbaseUrl: http://x');
    expect(await first(files, { collection: 'c.json' })).toMatchObject({
      spec: undefined,
      overrides: undefined,
      baseUrl: 'http://x',
    });
    expect((await first(files, { spec: 'other.yaml' })).overrides).toEqual(['o.yaml']);
  });
});

describe('waybill.yaml', () => {
  test('paths are relative to the file, and URLs stay', async () => {
    const files = {
      'ci/w.yml':
        'spec: http://127.0.0.1/a\noverrides: [../o, /abs]\nenvironment: a.env\nreporterOptions: { junit: { export: j.xml } }',
      'ci/a.env': 'A=1',
    };
    expect(await first(files, { config: 'ci/w.yml', reportDir: 'out' })).toMatchObject({
      spec: 'http://127.0.0.1/a',
      overrides: ['o', '/abs'],
      envVar: { A: '1' },
      reporterOptions: { 'junit.export': 'ci/j.xml' },
      reportDir: 'out',
    });
  });

  test('apis are all taken, picked by --api, or set aside by --spec', async () => {
    const files = yaml('strict: true\napis:\n  v1: { spec: 1.yaml }\n  v2: { spec: 2.yaml, strict: false }');
    const seen = async (given) =>
      (await load(files, given)).map(({ apiName, spec, strict }) => [apiName, spec, strict]);
    expect(await seen({})).toEqual([
      ['v1', '1.yaml', true],
      ['v2', '2.yaml', false],
    ]);
    expect(await seen({ api: 'v2', spec: 'next.yaml' })).toEqual([['v2', 'next.yaml', false]]);
    expect(await seen({ spec: '3.yaml' })).toEqual([[undefined, '3.yaml', true]]);
    await expect(seen({ api: 'v3' })).rejects.toThrow(/no API "v3".*v1, v2/s);
  });

  test('values stay as typed, and any name is just a name', async () => {
    const settings = await first(yaml('variables: { zip: 01234, v: 1.10, n: 7, __proto__: p }\nheader: { X-V: 2.0 }'));
    expect(Object.entries(settings.envVar)).toEqual([
      ['zip', '01234'],
      ['v', '1.10'],
      ['n', 7],
      ['__proto__', 'p'],
    ]);
    expect(settings.header).toEqual({ 'X-V': '2.0' });
  });

  test('${NAME} is filled in once, and a secret-like one is noted', async () => {
    const files = yaml('timeoutRequest: ${MS}\nvariables:\n  a: ${DB_PASSWORD}\n  b: ${NO:-x} $${MS}');
    const settings = await first(files, { envVar: ['c=${MS}'] }, { MS: '50', DB_PASSWORD: '$&${MS}' });
    expect(settings).toMatchObject({ timeoutRequest: 50, envVar: { a: '$&${MS}', b: 'x ${MS}', c: '${MS}' } });
    expect([settings.secrets, settings.secretVariables]).toEqual([['$&${MS}'], ['a']]);
  });

  test('a missing ${NAME} is an error only where its value is used', async () => {
    const files = yaml(`auth:\n  bearer: \${TOKEN}\nreporterOptions:\n  qase:\n    apiToken: \${QASE}
environments:\n  prod:\n    baseUrl: \${PROD}`);
    await expect(load(files)).rejects.toThrow(/waybill\.yaml:2: .*TOKEN is not set/);
    await expect(load(files, {}, { TOKEN: '' })).rejects.toThrow(/TOKEN is empty/);
    await expect(load(files, { reporters: 'qase' }, { TOKEN: 't' })).rejects.toThrow(/waybill\.yaml:5: .*QASE/);
    expect((await first(files, { auth: ['bearer=flag'] })).auth).toEqual({ bearer: 'flag' });
    expect((await first(files, {}, { WAYBILL_AUTH_BEARER: 'v' })).auth).toEqual({ WAYBILL_AUTH_BEARER: 'v' });
    expect(await load(files, {}, {}, buildOptions)).toHaveLength(1);
  });

  test.each([
    ['spec: a\nbaseURL: x', /waybill\.yaml:2: .*"baseURL".*Did you mean "baseUrl"/s],
    ['environments:\n  a:\n    stritc: true', /waybill\.yaml:3: .*Did you mean "strict"/s],
    ['apis:\n  v1:\n    reportDir: x', /waybill\.yaml:3: .*"reportDir"/],
    ['apis: { v1: {} }\nenvironments:\n  a:\n    apis:\n      v2: {}', /waybill\.yaml:5: There is no API "v2"/],
    ['bail: true\ntimeoutRequest: 5s', /waybill\.yaml:2: timeoutRequest needs a whole number/],
    ['strict: maybe', /waybill\.yaml:1: strict needs true or false/],
    ['- spec', /must be a map/],
    ['environment: stagng\nenvironments: { staging: {} }', /Did you mean "staging"/],
  ])('%j is refused', (text, message) => expect(load(yaml(text))).rejects.toThrow(message));

  test('an empty file and an empty key say nothing, and two files are one too many', async () => {
    expect((await first(yaml('# later\n'))).spec).toBeUndefined();
    expect((await first(yaml('spec:\nenvironments:\n  a:\n'), { environment: 'a' })).environmentName).toBe('a');
    await expect(load({ 'waybill.yaml': '', 'waybill.json': '{}' })).rejects.toThrow(/--config/);
  });
});

test.each([
  [{}, { auth: ['canary'] }],
  [{}, { auth: ['canary=='] }],
  [{}, { header: ['Authorization Bearer canary'] }],
  [{}, { header: ['Bearer canary: x'] }],
  [{}, { header: ['X-Key: canary\r\nX-More: 1'] }],
  [{}, { envVar: ['canary'] }],
  [yaml('auth: canary'), {}],
  [yaml('sslClientPassphrase: [canary]'), {}],
  [{ '.env': 'A=1\ncanary' }, { environment: '.env' }],
])('a refusal never quotes the value: %j %j', async (files, given) => {
  const error = await load(files, given).catch((thrown) => thrown);
  expect(error.name).toBe('InputError');
  expect(error.message).not.toContain('canary');
});
