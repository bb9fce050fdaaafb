import { onTestFinished } from 'vitest';
import { tryParseJson } from '../../../src/core/index.js';
import { startMock } from '../../../src/integrations/mock/server.js';
import { openSource } from '../../../src/integrations/mock/source.js';
import { makeProject } from '../../support/project.js';

/** A mock of `{ spec }` or `{ collection }`, given as values, for the length of one test. */
export async function serve({ spec, collection, envVar }) {
  const { dir } = makeProject({ 'api.json': spec ?? collection });
  const { respond } = await openSource(spec ? { spec: 'api.json' } : { collection: ['api.json'], envVar }, dir);
  const lines = [];
  const { url, server } = await startMock(respond, { host: '127.0.0.1', port: 0, log: (line) => lines.push(line) });
  onTestFinished(() => server.close().closeAllConnections());
  async function ask(route, headers = {}, body = undefined) {
    const [method, path] = route.split(' ');
    const reply = await fetch(url + path, { method, headers, body, redirect: 'manual' });
    const text = await reply.text();
    return { status: reply.status, headers: Object.fromEntries(reply.headers), text, json: tryParseJson(text) };
  }
  return { ask, lines, url };
}
