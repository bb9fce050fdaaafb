import { makeProject } from '../support/project.js';
import { startServer } from '../support/server.js';

export const PLACES = ['host', 'sandbox', 'lanes', 'stock'];

export const SOURCES = ['--spec', 'api.json', '--overrides', 'rules/overrides.yaml'];

/** A project whose overrides are in a folder of their own, and a server for it. */
export async function setUp(spec, overrides, answer = () => ({ status: 204 }), files = {}) {
  const project = makeProject({ 'api.json': spec, 'rules/overrides.yaml': overrides, ...files });
  const server = await startServer(answer);
  const run = (...flags) => project.waybill(['run', ...SOURCES, '--base-url', server.url, ...flags]);
  const build = (...flags) => project.waybill(['build', ...SOURCES, '--out', 'built.json', ...flags]);

  /** Gives `{ code, output }`. */
  async function runIn(place, ...flags) {
    if (place !== 'stock')
      return run(...{ host: [], sandbox: ['--sandbox'], lanes: ['--concurrency=2'] }[place], ...flags);
    const built = await build(...flags);
    return built.code === 0 ? project.runInNewman('built.json', { baseUrl: server.url }) : built;
  }
  const results = () => project.readNdjson('waybill-report/journal.ndjson').filter(({ type }) => type === 'result');
  const findings = () => results().flatMap(({ checks }) => checks.flatMap((check) => check.findings));
  return { project, server, run, build, runIn, results, findings };
}
