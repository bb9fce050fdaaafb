// A library with shelves and books, several users, and every way to run a plan against it.
import { int, json, listOf, openapi, record, text } from '../support/openapi.js';
import { makeProject } from '../support/project.js';
import { startServer } from '../support/server.js';

const item = record({ id: int, label: text });
const resource = (name, route, key) => ({
  [`POST ${route}`]: {
    operationId: `add${name}`,
    requestBody: json(record({ label: text })),
    responses: { 201: json(item) },
  },
  [`GET ${route}`]: { operationId: `list${name}s`, responses: { 200: json(listOf(item)) } },
  [`GET ${route}/{${key}}`]: { operationId: `get${name}`, responses: { 200: json(item) } },
  [`PATCH ${route}/{${key}}`]: {
    operationId: `edit${name}`,
    requestBody: json(record({ label: text })),
    responses: { 200: json(item) },
  },
  [`DELETE ${route}/{${key}}`]: { operationId: `remove${name}` },
});

export const SHELVES = resource('Shelf', '/shelves', 'shelfId');
export const BOOKS = resource('Book', '/shelves/{shelfId}/books', 'bookId');
export const OWNER = 'owner-5e1f07';
export const TOKENS = { [OWNER]: 'owner', 'reader-7a20c4': 'reader', 'editor-91bd33': 'editor' };
export const ACTORS = `actors:
  reader: { auth: { token: '{{first}}' } }
  editor: { auth: { token: '{{second}}' } }
`;
const VARIABLES = { auth_token: OWNER, first: 'reader-7a20c4', second: 'editor-91bd33' };

const byToken = ({ headers }) => TOKENS[headers.authorization?.replace('Bearer ', '')];

/**
 * `guard(user, request, found)` may answer in place of the library, and `userOf(request)` tells who asks.
 * Shelf 1 is there before any run.
 */
export async function startLibrary({ guard = () => undefined, userOf = byToken, decorate = (reply) => reply } = {}) {
  const records = new Map([['/shelves/1', { id: 1, label: 'Old' }]]);
  const makers = new Map();
  const log = [];
  let lastId = 100;

  function serve(user, { method, path, json: body }) {
    const isList = path.endsWith('s');
    const parent = path.replace(/\/books.*/, '');
    if (!path.startsWith('/shelves')) return { status: 204 };
    if ((parent !== path || !isList) && !records.has(isList ? parent : path)) return { status: 404 };
    if (isList && method === 'GET') {
      return { json: [...records].filter(([key]) => key.replace(/\/\d+$/, '') === path).map(([, one]) => one) };
    }
    if (isList) {
      const made = { id: ++lastId, label: body.label };
      records.set(`${path}/${made.id}`, made);
      makers.set(`${path}/${made.id}`, user);
      return { status: 201, json: made };
    }
    if (method === 'DELETE') return (records.delete(path), { status: 204 });
    return { json: Object.assign(records.get(path), body && { label: body.label }) };
  }

  const server = await startServer((request) => {
    const user = userOf(request);
    const found = { maker: makers.get(request.path) };
    const reply = guard(user, request, found) ?? (user ? serve(user, request) : { status: 401 });
    log.push(`${user} ${request.method} ${request.path.replace(/\d{3}/g, 'N')} ${reply.status ?? 200}`);
    return decorate(reply, user, request);
  });
  return { ...server, log, data: () => Object.fromEntries(records) };
}

export const AS_FOUND = { '/shelves/1': { id: 1, label: 'Old' } };

export function libraryProject(overrides, operations = SHELVES, more = {}) {
  const securitySchemes = { token: { type: 'http', scheme: 'bearer' } };
  const spec = openapi(operations, { securitySchemes, security: [{ token: [] }], ...more });
  const project = makeProject({ 'openapi.json': spec, 'overrides.yaml': overrides });
  const inputs = ['--spec', 'openapi.json', '--overrides', 'overrides.yaml'];

  function run(server, flags = [], variables = VARIABLES) {
    const given = Object.entries(variables).flatMap(([name, value]) => ['--env-var', `${name}=${value}`]);
    return project.waybill(['run', ...inputs, '--base-url', server.url, '--report-dir', 'out', ...given, ...flags]);
  }
  async function inNewman(server, flags = [], variables = VARIABLES) {
    await project.waybill(['build', ...inputs, '--out', 'built.json', ...flags]);
    return project.runInNewman('built.json', { baseUrl: server.url, ...variables });
  }
  const results = () => project.readNdjson('out/journal.ndjson').filter(({ type }) => type === 'result');
  return { ...project, inputs, run, inNewman, results, result: (key) => results().find((one) => one.key === key) };
}

/** For `test.each`: a name, and a function of the project, the server, the plan's flags and the variables. */
export const RUNNERS = [
  ['on the host', (project, ...rest) => project.run(...rest)],
  ['in the sandbox', (project, server, flags = [], given) => project.run(server, [...flags, '--sandbox'], given)],
  ['in lanes', (project, server, flags = [], given) => project.run(server, [...flags, '--concurrency', '3'], given)],
  ['in stock Newman', (project, ...rest) => project.inNewman(...rest)],
];
