// A server that wants more than its spec says. It has benches, and suppliers whose codes differ from server to server.
import { randomUUID } from 'node:crypto';
import { load } from 'js-yaml';
import { makeProject } from '../support/project.js';
import { startServer } from '../support/server.js';

export const text = { type: 'string' };
export const integer = { type: 'integer' };
export const object = (properties, required = []) => ({ type: 'object', properties, required });
export const json = (schema, mediaType = 'application/json') => ({
  description: '',
  content: { [mediaType]: { schema } },
});
export const no = (message, status = 400) => ({ status, json: { message } });
export const inPath = (name) => ({ in: 'path', name, required: true, schema: text });

const bench = json(object({ id: text }, ['id']));
const USUAL = object({ name: text, width: integer, height: integer }, ['name']);

export function workshopSpec({ input = USUAL, create = {}, paths = {} } = {}) {
  return {
    openapi: '3.0.3',
    info: { title: 'Workshop', version: '1' },
    paths: {
      '/suppliers': { get: { operationId: 'listSuppliers', responses: { 200: { description: '' } } } },
      '/benches': { post: { operationId: 'addBench', requestBody: json(input), responses: { 201: bench }, ...create } },
      '/benches/{id}': {
        parameters: [inPath('id')],
        get: { operationId: 'getBench', responses: { 200: bench } },
        delete: { operationId: 'removeBench', responses: { 204: { description: '' } } },
      },
      ...paths,
    },
  };
}

/** `first(request, state)` may answer before the usual server does. `refuse` is the same, for a create alone. */
export async function startWorkshop({ refuse = () => undefined, first = () => undefined } = {}) {
  const state = {
    suppliers: [{ code: `s-${randomUUID().slice(0, 8)}`, town: 'Leeds' }],
    benches: new Map([['old', { name: 'Somebody else’s' }]]),
  };
  const { suppliers, benches } = state;
  function usual(request) {
    const [, kind, id] = request.path.split('/');
    if (kind === 'suppliers') return { json: suppliers };
    if (request.method === 'POST' && !id) return refuse(request, state) || add(request.json);
    if (!benches.has(id)) return no('No such bench', 404);
    if (request.method !== 'DELETE') return { json: { id } };
    benches.delete(id);
    return { status: 204 };
  }
  function add(fields) {
    const id = randomUUID();
    benches.set(id, fields);
    return { status: 201, json: { id } };
  }
  const refused = [];
  const server = await startServer((request) => {
    const reply = first(request, { ...state, bench: benches.get(request.path.split('/')[2]), add }) || usual(request);
    if (reply.status >= 400) refused.push(`${request.method} ${request.url} ${request.body}`);
    return reply;
  });
  return {
    ...server,
    ...state,
    refused,
    ids: () => [...benches.keys()],
    sent: (method) => server.seen.filter((one) => one.method === method),
  };
}

/** A project with the spec, and ways to learn and to run there. */
export function workshopProject(shape, files = {}) {
  const project = makeProject({ 'api.json': workshopSpec(shape), ...files });
  const target = (server) => ['--spec', 'api.json', '--base-url', server.url];
  return {
    ...project,
    learn: (server, ...flags) => project.waybill(['learn', ...target(server), '--out', 'learned.yaml', ...flags]),
    run: (server, ...flags) => project.waybill(['run', ...target(server), '--overrides', 'learned.yaml', ...flags]),
    rules: () => load(project.read('learned.yaml')).overrides ?? [],
  };
}

export const needsWidth = ({ json: body }) => body.width === undefined && no('"width" is required');
