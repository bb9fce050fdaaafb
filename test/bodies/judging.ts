// Serves bodies for a spec, and judges them on the host, in the sandbox and in stock Newman.
import { runCollection } from '../collection/harness.js';
import { openapi } from '../support/openapi.js';
import { makeProject } from '../support/project.js';
import { startServer } from '../support/server.js';

export const replyOf = (type, media) => ({ description: 'A reply', content: { [type]: media } });
export const typed = (type, body, status = 200) => ({ status, headers: { 'content-type': type }, body });

/** Runs `api.json` among `files`, and gives what was printed and the parts of report.json. */
export async function runFiles(files, server, ...flags) {
  const project = makeProject(files);
  const overrides = files['rules.json'] ? ['--overrides', 'rules.json'] : [];
  const args = ['run', '--spec', 'api.json', '--base-url', server.url, ...overrides, ...flags];
  const printed = await project.waybill(args);
  return { project, ...printed, ...JSON.parse(project.read('waybill-report/report.json')) };
}

/** Each failure as `$.id type`. */
export function faultsOf({ checks }) {
  return checks.flatMap(({ findings }) => findings.map(({ at, keyword, expected }) => `${at} ${keyword ?? expected}`));
}

/** `cases` maps names to `[media type, its entry in the spec, body, faults]`. Each way to run gives the faults by name. */
export async function serveCases(cases, more) {
  const rows = Object.entries(cases);
  const operations = rows.map(([name, [type, media]], index) => [
    `GET /${index}`,
    { summary: name, responses: { 200: replyOf(type, media) } },
  ]);
  const files = { 'api.json': openapi(Object.fromEntries(operations), more) };
  const server = await startServer(({ path }) => {
    const [, [type, , body]] = rows[path.slice(1)];
    return typed(type, body);
  });
  return {
    expected: Object.fromEntries(rows.map(([name, [, , , faults = []]]) => [name, faults])),
    async inWaybill(...flags) {
      const { results } = await runFiles(files, server, '--strict', ...flags);
      return Object.fromEntries(results.map((result) => [result.name, faultsOf(result)]));
    },
    async failedInNewman() {
      const project = makeProject(files);
      await project.waybill(['build', '--spec', 'api.json', '--strict', '--out', 'built.json']);
      const { failed } = await runCollection(JSON.parse(project.read('built.json')), { baseUrl: server.url });
      return failed.toSorted();
    },
    failing: rows.flatMap(([name, [, , , faults]]) => (faults ? [name] : [])).toSorted(),
  };
}
