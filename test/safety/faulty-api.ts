// An API and its server, both made from a list of resources. The names are German, so that no word list can help.
import { int, json, listOf, named, openapi, record, text } from '../support/openapi.js';
import { startServer } from '../support/server.js';

const USUAL = { create: 'post', status: 201, reply: 'record', list: true, read: true, remove: 204, lag: 0 };

const NAME_FIELDS = ['kennung', 'marke', 'schild'];

/** Other people's records have the names that a made-up value has, and the ids that jobs have. */
const OLD_NAMES = ['example', 'Example', 'alt'];

/**
 * A resource is `{ path }`, and optionally:
 *   create  'post' to the collection, or 'named' or 'put' at a name
 *   status  of the create: 200, 201 or 202
 *   reply   to the create: 'record', 'id', 'location', 'job' (its id and Location) or 'nothing'
 *   exists  the create makes nothing, and answers 200 with an old record
 *   list    true, false or 'paged'; read: whether there is one; remove: 204, 202 or false
 *   lock    'etag', 'version', or 'hidden' for an ETag that the spec does not tell of
 *   lag     how many requests pass before a new record shows, or one deleted with a 202 is gone
 *   parent  the path of the resource that it lies below
 */
export function describeApi(given) {
  const resources = given.map((one, index) => ({ ...USUAL, field: NAME_FIELDS[index], ...one }));
  const inPath = (name, schema) => ({ in: 'path', name, required: true, schema });
  const keyOf = ({ create, field }) => (create === 'post' ? inPath('id', int) : inPath(field, text));
  const operations = { 'GET /auftraege/{nr}': { responses: { 200: json(record({ stand: text })) } } };
  const schemas = {};
  for (const resource of resources) {
    const { path, create, status, reply, list, read, remove, lock, field } = resource;
    const parent = resources.find((one) => one.path === resource.parent);
    const above = parent ? [inPath('oben', keyOf(parent).schema)] : [];
    const all = `${parent ? `/${parent.path}/{oben}` : ''}/${path}`;
    const one = `${all}/{${keyOf(resource).name}}`;
    const at = [...above, keyOf(resource)];
    const version = lock === 'version' && { version: int };
    const ifMatch = lock === 'etag' ? [{ in: 'header', name: 'If-Match', required: true, schema: text }] : [];
    schemas[path] = record({ id: int, [field]: text, ...version });
    const shown = json(named(path));
    const replies = { record: shown, id: json(record({ id: int })), job: json(record({ id: int })) };
    const headers = ['location', 'job'].includes(reply) && { headers: { Location: { schema: text } } };
    const responses = { [status]: { description: 'Gut', ...replies[reply], ...headers } };
    if (create === 'post') {
      operations[`POST ${all}`] = { parameters: above, requestBody: json(record({ [field]: text })), responses };
    } else {
      const method = create === 'put' ? 'PUT' : 'POST';
      operations[`${method} ${one}`] = { parameters: at, requestBody: json(record({ menge: int })), responses };
    }
    const paging = list === 'paged' ? [{ in: 'query', name: 'seite', schema: int }] : [];
    if (list)
      operations[`GET ${all}`] = { parameters: [...above, ...paging], responses: { 200: json(listOf(named(path))) } };
    if (read) operations[`GET ${one}`] = { parameters: at, responses: { 200: shown } };
    const change = json(record({ menge: int, ...version }));
    operations[`PATCH ${one}`] = { parameters: [...at, ...ifMatch], requestBody: change, responses: { 200: shown } };
    if (remove)
      operations[`DELETE ${one}`] = {
        parameters: [...at, ...ifMatch],
        responses: { [remove]: { description: 'Weg' } },
      };
  }
  return { resources, spec: openapi(operations, { schemas }) };
}

/** `interfere(request, answer)` may answer in place of the server, which `answer()` lets do its work. */
export async function startApi(given, interfere = (_, answer) => answer()) {
  const { resources, spec } = describeApi(given);
  const rows = [];
  const jobs = new Map();
  let [clock, lastId] = [0, 100];
  for (const resource of resources) {
    const parent = rows.find((row) => row.resource.path === resource.parent);
    rows.push(
      ...OLD_NAMES.map((kennung, index) => ({ resource, parent, id: index + 1, kennung, version: 1, isOld: true })),
    );
  }
  const describe = ({ resource, id, kennung, menge, version }) => ({
    path: resource.path,
    id,
    kennung,
    menge,
    version,
  });
  const old = () => rows.filter((row) => row.isOld).map(describe);
  const found = old();

  const isThere = (row) => !(row.from > clock) && !(row.until <= clock) && (!row.parent || isThere(row.parent));
  const isLeft = (row) => row.until === undefined && (!row.parent || isLeft(row.parent));
  const keyOf = (row) => String(row.resource.create === 'post' ? row.id : row.kennung);
  const addressOf = (row) => `${row.parent ? addressOf(row.parent) : ''}/${row.resource.path}/${keyOf(row)}`;
  const show = ({ resource, id, kennung, version }) => ({
    id,
    [resource.field]: kennung,
    ...(resource.lock === 'version' && { version }),
  });
  const reply = (row, status) => ({ status, json: show(row), headers: { etag: `"${row.id}-${row.version}"` } });
  // As on many servers, a child is found by its key alone, whichever parent the path names.
  const find = (resource, key) => rows.find((row) => row.resource === resource && keyOf(row) === key && isThere(row));

  function create(resource, parent, kennung) {
    const namesake = rows.find((row) => row.resource === resource && row.kennung === kennung && isLeft(row));
    if (namesake) return reply(Object.assign(namesake, { version: namesake.version + 1 }), 200);
    if (resource.exists) return reply(find(resource, resource.create === 'post' ? '1' : 'alt'), 200);
    const row = { resource, parent, id: ++lastId, kennung, version: 1, from: clock + 1 + resource.lag };
    rows.push(row);
    if (parent && !parent.isOld) parent.version += 1;
    const { status } = resource;
    if (resource.reply === 'job') jobs.set('2', row);
    return {
      record: reply(row, status),
      id: { status, json: { id: row.id } },
      location: { status, headers: { location: addressOf(row) } },
      job: { status, json: { id: 2 }, headers: { location: '/auftraege/2' } },
      nothing: { status },
    }[resource.reply];
  }

  function change(row, { method, headers, json: body }) {
    const { lock, remove, lag } = row.resource;
    if (lock === 'etag' || lock === 'hidden') {
      if (!headers['if-match']) return { status: 428 };
      if (!['*', `"${row.id}-${row.version}"`].includes(headers['if-match'])) return { status: 412 };
    }
    if (method === 'PATCH' && lock === 'version' && body.version !== row.version) return { status: 409 };
    if (method === 'PATCH') return reply(Object.assign(row, { menge: body.menge, version: row.version + 1 }), 200);
    if (row.isOld) rows.splice(rows.indexOf(row), 1);
    row.until ??= remove === 202 ? clock + 1 + lag : clock;
    return { status: remove };
  }

  function answer(request) {
    clock += 1;
    const { method, path, json: body } = request;
    const segments = path.split('/').slice(1).map(decodeURIComponent);
    if (segments[0] === 'auftraege') {
      const row = jobs.get(segments[1]);
      return { json: row && isThere(row) ? { stand: 'fertig', ergebnis: addressOf(row) } : { stand: 'wartet' } };
    }
    const isChild = segments.length > 2;
    const parent = isChild
      ? find(
          resources.find((one) => one.path === segments[0]),
          segments[1],
        )
      : undefined;
    const [name, key] = segments.slice(isChild ? 2 : 0);
    const resource = resources.find((one) => one.path === name);
    if (isChild && !parent) return { status: 404 };
    if (method === 'POST' || method === 'PUT') return create(resource, parent, key ?? body[resource.field]);
    if (key === undefined) {
      const listed = rows.filter((row) => row.resource === resource && row.parent === parent && isThere(row));
      return { json: listed.slice(0, resource.list === 'paged' ? 2 : undefined).map(show) };
    }
    const row = find(resource, key);
    if (!row) return { status: 404 };
    return method === 'GET' ? reply(row, 200) : change(row, request);
  }

  const server = await startServer((request) => interfere(request, () => answer(request)));
  return {
    ...server,
    spec,
    found,
    old,
    /** The new records that nobody has deleted. */
    left: () =>
      rows.filter((row) => !row.isOld && isLeft(row)).map((row) => ({ address: addressOf(row), kennung: row.kennung })),
    writes: () => server.routes().filter((route) => !route.startsWith('GET')),
  };
}
