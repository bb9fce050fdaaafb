import { run } from '../../src/index.js';
import { makeHost, makeProject } from '../support/project.js';

const SCHEMA = 'https://schema.getpostman.com/json/collection/v2.1.0/collection.json';

export const script = (listen, ...exec) => ({ listen, script: { exec } });
export const isOk = script('test', "pm.test('is ok', () => pm.response.to.have.status(200));");
export const get = (url, ...event) => ({
  name: url.raw ?? url,
  request: { method: 'GET', url },
  event: [...event, isOk],
});

/** A collection with these requests, or with a GET of each of these URLs. */
export const contract = (name, items, variables = {}, more = {}) => ({
  info: { name, schema: SCHEMA },
  item: items.map((item) => (typeof item === 'string' ? get(item) : item)),
  variable: Object.entries(variables).map(([key, value]) => ({ key, value })),
  ...more,
});

export const blueprint = contract('Blueprint', [
  {
    name: 'Read',
    request: { method: 'GET', url: '{{url}}/blueprint' },
    response: [{ name: 'One', code: 200, body: '{}' }],
  },
]);

/** Runs in a folder with these files. `verdicts` has a line for each result. */
export async function verify(files, options, env = {}) {
  const host = makeHost(makeProject(files).dir, env);
  const results = [];
  const outcome = await run({ reporters: 'json', ...options, host, onResult: (result) => results.push(result) });
  return {
    status: outcome.status,
    results,
    verdicts: results.map(({ suite, name, verdict }) => `${suite}: ${name} ${verdict}`),
    suites: [...new Set(results.map(({ suite }) => suite))],
    warnings: outcome.warnings.map(({ code, message }) => `${code}: ${message}`),
    printed: host.err.text,
  };
}
