import { readdirSync } from 'node:fs';
import { int, json, openapi, record } from '../../support/openapi.js';
import { makeProject } from '../../support/project.js';
import { startServer } from '../../support/server.js';

const pet = json(record({ id: int }));
const spec = openapi({
  'POST /pets': { responses: { 201: pet } },
  'GET /pets/{id}': { responses: { 200: pet } },
  'DELETE /pets/{id}': {},
});

/**
 * A project whose runs report to `out`, and a pet shop. `shop.onRead` is called in the middle of a run, when the pet
 * exists, and may give the reply.
 */
export async function setUp(files = {}) {
  const project = makeProject({ 'api.json': spec, ...files });
  const shop = { onRead: () => undefined, deleteStatus: 204 };
  const server = await startServer(async ({ method }) => {
    if (method === 'DELETE') return { status: shop.deleteStatus };
    if (method === 'POST') return { status: 201, json: { id: 7 } };
    return (await shop.onRead()) ?? { json: { id: 7 } };
  });
  const line = ['run', '--spec', 'api.json', '--base-url', server.url, '--report-dir', 'out'];
  return {
    project,
    server,
    shop,
    line,
    options: { spec: 'api.json', baseUrl: server.url, reportDir: 'out', host: { cwd: project.dir } },
    run: (args = [], env) => project.waybill([...line, ...args], env),
    list: (dir = 'out') => readdirSync(project.path(dir), { recursive: true }).sort(),

    /** Does `work` once, while the next run waits for a reply. Gives what it gives. */
    during: (work) =>
      new Promise((resolve) => {
        shop.onRead = async () => {
          shop.onRead = () => undefined;
          const working = Promise.resolve().then(work);
          resolve(working);
          await working.catch(() => undefined);
        };
      }),
  };
}
