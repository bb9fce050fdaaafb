// A server with users, for tests of how reports tell the `access` table.
import { int, json, named, openapi, record, text } from '../support/openapi.js';
import { makeProject } from '../support/project.js';
import { startServer } from '../support/server.js';

const Pet = record({ id: int, name: text });
const forbidden = { 403: { description: 'Forbidden' } };

const spec = {
  ...openapi(
    {
      'POST /pets': { requestBody: json(record({ name: text })), responses: { 201: json(named('Pet')) } },
      'GET /pets/{id}': { responses: { 200: json(named('Pet')) } },
      'DELETE /pets/{id}': { responses: { 204: { description: 'Gone' }, ...forbidden } },
      'GET /stats/{year}': { responses: { 204: { description: 'None' } } },
    },
    { schemas: { Pet }, securitySchemes: { bearer: { type: 'http', scheme: 'bearer' } } },
  ),
  security: [{ bearer: [] }],
};

export const ACTORS = `actors:
  reader: { auth: { bearer: token-of-reader } }
  guest: { auth: { bearer: token-of-guest } }
`;

export const TABLE = `${ACTORS}access:
  - { as: reader, operation: 'GET *', expect: 2XX }
  - { as: reader, operation: ['POST *', 'DELETE *'], expect: 403 }
  - { as: guest, operation: ['DELETE *', 'GET /stats/{year}'], expect: 403 }
`;

/**
 * The owner may do all, the reader may read, and the guest may do nothing. `faults` maps `USER METHOD /pets` or
 * `USER METHOD /stats` to another reply, or to `open` for what the owner would get. It may be changed between runs.
 */
export async function startPets(faults = {}, overrides = TABLE) {
  const pets = new Map();
  let lastId = 0;

  function serve({ method, path, json: body }) {
    if (path.startsWith('/stats')) return { status: 204 };
    if (method === 'POST') {
      lastId += 1;
      pets.set(lastId, { id: lastId, name: body.name });
      return { status: 201, json: pets.get(lastId) };
    }
    const id = Number(path.split('/')[2]);
    if (!pets.has(id)) return { status: 404 };
    if (method === 'GET') return { json: pets.get(id) };
    pets.delete(id);
    return { status: 204 };
  }

  const server = await startServer((request) => {
    const { method, path, headers } = request;
    const user = headers.authorization?.replace('Bearer token-of-', '');
    const fault = faults[`${user} ${method} /${path.split('/')[1]}`];
    if (fault) return fault === 'open' ? serve(request) : fault;
    return user === 'owner' || (user === 'reader' && method === 'GET') ? serve(request) : { status: 403 };
  });
  const project = makeProject({ 'api.json': spec, 'edit.yaml': overrides });
  const inputs = ['--spec', 'api.json', '--overrides', 'edit.yaml'];
  const target = ['--base-url', server.url, '--auth', 'bearer=token-of-owner'];

  /** Gives what was printed, and the JSON report. */
  async function run(flags = [], dir = 'out') {
    const printed = await project.waybill(['run', ...inputs, ...target, '--report-dir', dir, ...flags]);
    return { ...printed, project, ...JSON.parse(project.read(`${dir}/report.json`)) };
  }
  const learn = () => project.waybill(['learn', ...inputs, ...target, '--out', 'learned.yaml']);
  return { project, run, learn };
}

export async function runPets(faults, overrides, flags) {
  return (await startPets(faults, overrides)).run(flags);
}
