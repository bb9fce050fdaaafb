import { readJournal } from '../../src/journal/index.js';
import { runSuites } from '../../src/run/index.js';
import { makeProject } from '../support/project.js';

export const script = (listen, exec) => ({ listen, script: { exec: exec.split('\n') } });

/** `route` is like `POST /pets`, under the base URL, or has a whole URL. */
export function request(route, { name = route, before, test, ...more } = {}) {
  const [method, path] = route.split(' ');
  const event = [before && script('prerequest', before), test && script('test', test)].filter(Boolean);
  return { name, event, request: { method, url: path.startsWith('/') ? `{{baseUrl}}${path}` : path, ...more } };
}

export const collectionOf = (item, more = {}) => ({
  info: { name: 'Mine', schema: 'https://schema.getpostman.com/json/collection/v2.1.0/collection.json' },
  item,
  ...more,
});

export const suiteOf = (server, item, more = {}) => ({
  name: 'Mine',
  collection: Array.isArray(item) ? collectionOf(item) : item,
  baseUrl: server.url,
  ...more,
});

/** Runs, and reads the journal back. */
export async function run(suites, options = {}) {
  const project = makeProject();
  await runSuites([suites].flat(), { reportDir: project.dir, ...options });
  const journal = readJournal([project.dir]);
  const results = [...journal.results()];
  return {
    journal,
    results,
    text: project.read('journal.ndjson'),
    named: Object.fromEntries(results.map((result) => [result.name, result])),
    verdicts: results.map(({ name, verdict }) => `${name}: ${verdict}`),
  };
}
