import { randomUUID } from 'node:crypto';
import { startServer } from './server.js';

export const KEY = 'PMAK-0123456789abcdef-test';
const SCHEMA = 'https://schema.postman.com/json/collection/v2.1.0/collection.json';
const STAMP = '2026-01-01T00:00:00.000Z';
/** Small, so that every list has pages. */
const PAGE = 2;

export const refusal = (status, name, message = name, headers = {}) => ({
  status,
  headers: { 'retry-after': '0', ...headers },
  json: { error: { name, message } },
});

/** Every folder, request and example. */
export const entriesOf = ({ item = [], response = [] }) =>
  [...item, ...response].flatMap((entry) => [entry, ...entriesOf(entry)]);

/**
 * The Postman API, as strict and as meddlesome as it is said to be.
 * `fault(route, nth)` may give a reply in place of the real one, or 'lose' to act and then answer 500.
 */
export async function startPostman(fault = () => undefined) {
  const workspaces = ['One', 'Two', 'Team'].map((name) => ({ id: randomUUID(), name, type: 'team' }));
  const held = { collections: [], environments: [], monitors: [], mocks: [] };
  const tasks = new Map();
  const routes = [];

  function add(kind, content, workspace = workspaces[2].id) {
    const id = randomUUID();
    const record = { id, uid: `12-${id}`, workspace, value: {} };
    store(kind, record, structuredClone(content));
    held[kind].push(record);
    return record;
  }

  function store(kind, record, content) {
    const { id, uid, value: before } = record;
    record.name = content.name ?? content.info?.name ?? record.name;
    if (kind === 'collections') record.value = stored(content, record);
    if (kind === 'environments') record.value = { id, ...content };
    if (kind === 'monitors') {
      const { collection = before.collectionUid, environment = before.environmentUid, schedule, ...rest } = content;
      const pointers = { collectionUid: collection, environmentUid: environment };
      const sixFields = { ...schedule, cron: `0 ${schedule.cron}` };
      record.value = { id, uid, active: true, ...rest, ...pointers, schedule: sixFields };
    }
    if (kind === 'mocks') {
      const { private: isPrivate, ...rest } = content;
      record.value = { id, uid, ...rest, isPublic: !isPrivate, mockUrl: `https://${id}.mock.example` };
    }
  }

  function objection(kind, content, record) {
    if (kind === 'collections') {
      if (content.info.schema !== SCHEMA) return 'malformedRequestError';
      if (record && (content.info._postman_id ?? record.id) !== record.id) return 'collectionMismatchError';
      const foreign = held.collections.filter((other) => other !== record).flatMap(({ value }) => entriesOf(value));
      const ids = entriesOf(content).flatMap(({ id }) => id ?? []);
      if (new Set(ids).size < ids.length || foreign.some(({ id }) => ids.includes(id))) return 'instanceFoundError';
    }
    if (kind === 'environments' && content.values.some(({ value, source }) => !source && typeof value !== 'string')) {
      return 'malformedRequestError';
    }
    if (kind === 'monitors' && record) return ('collection' in content || 'environment' in content) && 'paramError';
    if (kind === 'monitors' && !content.schedule.cron.endsWith('* * *')) return 'cronPatternNotAllowedError';
    const isLoose = !held.collections.some(({ uid }) => uid === content.collection);
    return ['monitors', 'mocks'].includes(kind) && isLoose && 'invalidUidError';
  }

  function list(kind, all, query) {
    if (kind === 'environments' || kind === 'mocks') return { [kind]: all };
    const from = Number(query.get('offset') ?? query.get('cursor') ?? 0);
    const nextCursor = from + PAGE < all.length ? String(from + PAGE) : '';
    const meta = kind === 'collections' ? { total: all.length, offset: from, limit: PAGE } : { nextCursor };
    return { [kind]: all.slice(from, from + PAGE), ...(query.has('limit') && { meta }) };
  }

  function answer({ method, path, query, headers, json }) {
    const [, kind, id] = path.split('/');
    const one = kind.slice(0, -1);
    const brief = ({ id: own, uid, name, fork }) => ({ id: own, uid, name, fork });
    if (kind === 'collection-updates-tasks') return { json: { id, status: tasks.get(id).shift()() } };
    if (kind === 'workspaces') {
      const workspace = workspaces.find((known) => known.id === id);
      if (!id) return { json: list(kind, workspaces, query) };
      return workspace ? { json: { workspace } } : refusal(404, 'workspaceNotFoundError');
    }
    if (method === 'GET' && !id) {
      const inside = held[kind].filter(({ workspace }) => workspace === query.get('workspace'));
      return { json: list(kind, inside.map(brief), query) };
    }
    const record = held[kind].find((known) => [known.id, known.uid].includes(id));
    if (id && !record) return refusal(400, 'instanceNotFoundError');
    if (method === 'GET') return { json: { [one]: record.value } };

    const content = structuredClone(json[one]);
    const problem = objection(kind, content, record);
    if (problem) return refusal(400, problem);
    if (method === 'POST') return { json: { [one]: created(add(kind, content, query.get('workspace'))) } };
    const apply = () => (store(kind, record, content), 'successful');
    if (headers.prefer !== 'respond-async') return (apply(), { json: { [one]: brief(record) } });
    const task = { id: randomUUID(), status: 'in-progress' };
    tasks.set(task.id, [() => 'in-progress', apply]);
    return { status: 202, json: { task } };
  }

  const server = await startServer((request) => {
    const key = request.headers['x-api-key'];
    if (key !== KEY) return refusal(401, 'AuthenticationError', `Invalid API key ${key}`);
    const route = `${request.method} ${request.path.replace(/(?<=.\/).+/, 'ID')}`;
    routes.push(route);
    const spoilt = fault(route, routes.filter((seen) => seen === route).length);
    if (spoilt === 'lose') answer(request);
    return spoilt === 'lose' ? refusal(500, 'serverError') : spoilt || answer(request);
  });
  return {
    server,
    held,
    workspaces,
    routes,
    add,
    env: { POSTMAN_API_KEY: KEY, POSTMAN_API_BASE_URL: server.url },
    writes: () => routes.filter((route) => !route.startsWith('GET')),
  };
}

const created = ({ id, uid, name, value }) => ({ id, uid, name, mockUrl: value.mockUrl });

/** Replaces the ids that it does not know, adds fields of its own and respells others. */
function stored(collection, { id, uid, value: before }) {
  const known = new Set(entriesOf(before).map((entry) => entry.id));
  for (const entry of entriesOf(collection)) {
    if (!known.has(entry.id)) entry.id = randomUUID();
    Object.assign(entry, { uid: `12-${entry.id}`, createdAt: STAMP, updatedAt: STAMP });
    if ('code' in entry) Object.assign(entry, { cookie: [], responseTime: null, _postman_previewlanguage: 'json' });
    if (!entry.request) continue;
    entry.response ??= [];
    entry.protocolProfileBehavior = { ...entry.protocolProfileBehavior, disableBodyPruning: true };
    entry.request.header = (entry.request.header ?? []).map((header) => ({ ...header, type: 'text' }));
    entry.request.description ??= entry.description;
    delete entry.description;
    if (typeof entry.request.url === 'string') entry.request.url = inParts(entry.request.url);
  }
  for (const { event = [], variable = [] } of [collection, ...entriesOf(collection)]) {
    for (const { script } of event) Object.assign(script, { id: randomUUID(), type: 'text/javascript', packages: {} });
    for (const one of variable) Object.assign(one, { id: randomUUID(), type: 'string', description: undefined });
  }
  return { ...collection, info: { ...collection.info, _postman_id: id, uid, updatedAt: randomUUID() } };
}

function inParts(raw) {
  const [, protocol, host, path, search] = /^(?:(\w+):\/\/)?([^/?]*)([^?]*)(?:\?(.*))?$/.exec(raw);
  const query = search?.split('&').map((pair) => ({ key: pair.split('=')[0], value: pair.split('=')[1] ?? null }));
  return { raw, protocol, host: host.split('.'), path: path.split('/').slice(1), query };
}
