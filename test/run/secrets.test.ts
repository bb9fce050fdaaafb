import { once } from 'node:events';
import newman from 'newman';
import { expect, test } from 'vitest';
import { recordStockRun } from '../../src/run/index.js';
import { makeProject } from '../support/project.js';
import { startServer } from '../support/server.js';
import { collectionOf, request, run, suiteOf } from './running.js';

/** A server whose every reply says this under a harmless name. */
const saying = (said) => startServer(() => ({ json: { said } }));
const saidIn = ({ results }) => results.map(({ reply }) => JSON.parse(reply.body).said);
const authOf = (type, attributes) => ({
  type,
  [type]: Object.entries(attributes).map(([key, value]) => ({ key, value })),
});

const ROWS = [
  { user: 'annabel', pw: 'first-pw1' },
  { user: 'robert', account: { apiKeys: ['second-k3y'] } },
];

test('the secrets of every row of a data file are masked from the first iteration on', async () => {
  const server = await saying('annabel first-pw1 second-k3y');
  const ran = await run(suiteOf(server, [request('GET /a')]), { iterationData: ROWS, iterationCount: 1 });
  expect(saidIn(ran)).toEqual(['annabel *** ***']);
});

test('stock Newman has the secrets of its data file masked', async () => {
  const server = await saying('annabel first-pw1 second-k3y');
  const project = makeProject();
  const emitter = newman.run({ collection: collectionOf([request(`GET ${server.url}/a`)]), iterationData: ROWS });
  emitter.on('start', () =>
    recordStockRun(emitter, { ...emitter.summary, iterationData: ROWS }, { reportDir: project.dir }),
  );
  await once(emitter, 'done');
  expect(project.readNdjson('journal.ndjson')[2].reply.body).toBe('{"said":"annabel *** ***"}');
});

test.each([1, 2])(
  'what a script stores in any scope is masked in earlier replies, in %i lanes',
  async (concurrency) => {
    const server = await saying('one-1 two-2 three-3 four-4 five-5');
    const stores = `const said = pm.response.json().said.split(' ');
    pm.environment.set('accessToken', said[0]);
    pm.globals.set('tokens', [said[1]]);
    pm.collectionVariables.set('me', JSON.stringify({ password: said[2] }));
    pm.variables.set('sessionId', said[3]);
    pm.environment.set('tokenId', said[4]);
    throw new Error('after the fact');`;
    const folder = { name: 'Log in', item: [request('GET /a'), request('GET /b', { test: stores })] };
    const ran = await run(suiteOf(server, [folder]), { concurrency, independentFolders: true });
    expect(saidIn(ran)).toEqual(Array(2).fill('*** *** *** *** five-5'));
  },
);

test('each type of auth has its secrets masked, and its other attributes left readable', async () => {
  const types = {
    apikey: { key: 'shown', value: 'hidden' },
    asap: { iss: 'shown', privateKey: 'hidden' },
    awsv4: { region: 'shown', accessKey: 'hidden', secretKey: 'hidden', sessionToken: 'hidden' },
    basic: { username: 'shown', password: 'hidden' },
    bearer: { token: 'hidden' },
    digest: { username: 'shown', realm: 'shown', password: 'hidden' },
    edgegrid: { accessToken: 'hidden', clientToken: 'hidden', clientSecret: 'hidden' },
    hawk: { authId: 'shown', authKey: 'hidden' },
    jwt: { headerPrefix: 'shown', secret: 'hidden', privateKey: 'hidden' },
    ntlm: { username: 'shown', domain: 'shown', password: 'hidden' },
    oauth1: { realm: 'shown', consumerSecret: 'hidden', token: 'hidden', tokenSecret: 'hidden' },
    oauth2: { clientId: 'shown', scope: 'shown', accessToken: 'hidden', clientSecret: 'hidden' },
  };
  const auths = Object.entries(types).map(([type, attributes]) => {
    const unique = Object.entries(attributes).map(([key, fate]) => [key, `${fate}-${type}-${key}-1`]);
    return authOf(type, Object.fromEntries(unique));
  });
  const values = auths.flatMap((auth) => auth[auth.type].map(({ value }) => value));
  const items = auths.map((auth) => request('GET /a', { auth }));
  const ran = await run(suiteOf(await saying(values), items));
  expect(saidIn(ran)[0]).toEqual(values.map((value) => (value.startsWith('shown') ? value : '***')));
});

test('an inherited auth is masked when a script gives it its value, under any name', async () => {
  const server = await saying('made-by-script');
  const item = [request('GET /a', { before: "pm.variables.set('k', 'made-by-script')" })];
  const folder = { name: 'F', auth: authOf('apikey', { key: 'X-Odd', value: '{{k}}' }), item };
  expect(saidIn(await run(suiteOf(server, [folder])))).toEqual(['***']);
});

test('the auth of a request that is not run is masked, written out or in a variable', async () => {
  const server = await saying('written-1 referred-2 k3y-as-user annabel');
  const items = [
    request('GET /a'),
    request('GET /b', { auth: { type: 'bearer', bearer: { token: 'written-1' } } }),
    request('GET /c', { auth: authOf('basic', { username: '{{who}}', password: '{{k}}' }) }),
    request('GET /d', { auth: authOf('basic', { username: 'k3y-as-user', password: '' }) }),
  ];
  const variables = Object.entries({ k: 'referred-2', who: 'annabel' }).map(([key, value]) => ({ key, value }));
  const ran = await run(suiteOf(server, items, { variables }), { folder: ['GET /a'] });
  expect(saidIn(ran)).toEqual(['*** *** *** annabel']);
});
