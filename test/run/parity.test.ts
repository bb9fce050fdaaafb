// There is one judge: a collection sends the same requests and gives the same results wherever its scripts run.
import { once } from 'node:events';
import fc from 'fast-check';
import newman from 'newman';
import { expect, test } from 'vitest';
import { scriptDigest } from '../../src/collection/index.js';
import { stringifyJson } from '../../src/core/index.js';
import { readJournal } from '../../src/journal/index.js';
import { listTests, recordStockRun } from '../../src/run/index.js';
import { OwnSteps } from '../../src/run/newman/scripts/own-steps.js';
import { MAX_WAIT_VARIABLE } from '../../src/runtime/index.js';
import { makeProject } from '../support/project.js';
import { anyCase, filesOf, serve } from './parity-api.js';
import { run, suiteOf } from './running.js';

const SEED = Number(process.env.SEED ?? 14);
const RUNS = Number(process.env.RUNS ?? 12);

const iterationData = [{ row: 'one & {{colour}}' }];

const PLACES = {
  host: async (suite) => (await run(suite, { iterationData })).journal,
  sandbox: async (suite) => (await run(suite, { iterationData, sandbox: true })).journal,
  async stock({ collection, baseUrl, variables }) {
    const { dir } = makeProject();
    const values = [...variables, { key: 'baseUrl', value: baseUrl }];
    // No script can keep Newman from following the redirect of its own request.
    const emitter = newman.run({ collection, environment: { values }, iterationData, ignoreRedirects: true });
    const given = () => ({ ...emitter.summary, iterationData });
    emitter.on('start', () => recordStockRun(emitter, given(), { reportDir: dir }));
    await once(emitter, 'done');
    return readJournal([dir]);
  },
};

/** What differs from run to run: ports, dates, and the values that are made up at run time. */
const CHANCE = [
  /127\.0\.0\.1:\d+/g,
  /\w{3}, \d\d \w{3} \d{4} [\d:]{8} GMT/g,
  /[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}/g,
  /(?<=example)[a-z\d]{6}/gi,
  /(?<=-{20})\d{24}/g,
];

async function outcomeOf(place, given, collection) {
  const server = await serve(given);
  const variables = [
    { key: 'auth_login', value: 'client:client-secret' },
    { key: MAX_WAIT_VARIABLE, value: String(given.maxWaitMs ?? 0) },
  ];
  const journal = await PLACES[place]({
    ...suiteOf(server, structuredClone(collection), { variables }),
    name: 'Test API',
  });
  const requests = server.seen.map(({ method, url, headers, body }) => ({ method, url, headers, body }));
  const results = [...journal.results()].map((result) => {
    return { ...result, id: '', startedAt: 0, durationMs: 0, reply: { ...result.reply, latencyMs: 0 } };
  });
  const leftovers = journal.end.leftovers.map(({ step, address, kind }) => ({ step, address, kind }));
  const text = stringifyJson({ requests, results, leftovers });
  return JSON.parse(CHANCE.reduce((rest, pattern) => rest.replace(pattern, '*'), text));
}

/**
 * A lifecycle probe that fails is repeated for two seconds. How often depends on the speed of its place, and each try
 * uses up one of the server's faults. So here it gets one try.
 */
function withoutReadLag(built) {
  const probes = listTests(JSON.parse(built)).filter(({ step }) => step?.probe);
  const judges = probes.flatMap(({ item }) => item.event.filter(({ listen }) => listen === 'test'));
  const shorten = (text) => text.replaceAll('forMs: 2000,', 'forMs: 0,');
  let text = shorten(built);
  // With its old digest, a script would count as edited and leave the host.
  for (const judge of judges) {
    text = text.replaceAll(scriptDigest(judge), scriptDigest(JSON.parse(shorten(JSON.stringify(judge)))));
  }
  expect(text).not.toMatch(/forMs: (?!0,|3600000,)\d/);
  return JSON.parse(text);
}

async function expectParity(given) {
  const project = makeProject(filesOf(given));
  const args = ['build', '--spec', 'api.json', '--overrides', 'overrides.json', '--out', 'built.json', ...given.flags];
  const { code, output } = await project.waybill(args);
  expect(code, output).toBe(0);
  const collection = withoutReadLag(project.read('built.json'));
  // Only the three operations on notes may have got somebody's code.
  const ownSteps = new OwnSteps(collection);
  const inSandbox = listTests(collection).filter((one) => !ownSteps.scriptsOf(one));
  expect(inSandbox.filter(({ operation }) => !operation?.key.includes('/notes'))).toEqual([]);

  const [host, sandbox, stock] = await Promise.all(
    Object.keys(PLACES).map((place) => outcomeOf(place, given, collection)),
  );
  expect(host.requests.length).toBeGreaterThan(0);
  expect(host).toEqual(sandbox);
  expect(host).toEqual(stock);
  return host;
}

test('the host, the sandbox and stock Newman send the same requests and give the same results', async () => {
  const property = fc.asyncProperty(anyCase, async (given) => void (await expectParity(given)));
  await fc.assert(property, { seed: SEED, numRuns: RUNS, endOnFailure: true });
});

const plain = { body: 'json', parameters: [], rules: [], invariants: [], flags: [], faults: [] };

test('so they do where a step waits for the server, and where a login gets no reply', async () => {
  const slow = { create: 'post', status: 202, reply: 'job', remove: 202, lag: 2 };
  const waited = await expectParity({ ...plain, resources: [slow, slow], maxWaitMs: 60_000 });
  expect(waited.requests.filter(({ url }) => url === '/auftraege/2').length).toBeGreaterThan(2);

  const refused = await expectParity({ ...plain, resources: [{}, {}], scheme: 'oauth', faults: ['hang up'] });
  expect(refused.results[0].reason).toBe('the login failed: http://*/token did not answer: ECONNRESET');
});

test('so they do where a step is repeated until it passes', async () => {
  const overrides = [{ operation: 'addNote', retry: { for: '1h', every: '10ms' } }];
  const faults = Array(20).fill('busy');
  const { requests } = await expectParity({ ...plain, resources: [{}, {}], overrides, faults });

  expect(requests.filter(({ method, url }) => `${method} ${url}` === 'POST /notes').length).toBeGreaterThan(2);
});
