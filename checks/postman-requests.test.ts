// Holds every kind of request that goes to Postman against the Postman API's own OpenAPI document.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { load } from 'js-yaml';
import { expect, it } from 'vitest';
import { fetchCollections } from '../src/integrations/postman/index.js';
import { environment, large, loose, pets, publishing, read } from '../test/integrations/postman/publishing.js';
import { entriesOf, refusal } from '../test/support/postman.js';
import { makeHost, repoRoot } from '../test/support/project.js';
import { faultsOf } from './ajv.js';

const file = process.env.POSTMAN_SPEC ?? join(repoRoot, '../shared/data/postman-api-openapi/openapi.yaml');
const spec = load(readFileSync(file, 'utf8'));

/** `isClosed` makes a misspelt field a fault. A collection stays open: the document lists a part of its format. */
function inline(node, isClosed) {
  if (typeof node !== 'object' || node === null) return node;
  if (Array.isArray(node)) return node.map((item) => inline(item, isClosed));
  if (node.$ref)
    return inline(
      node.$ref
        .split('/')
        .slice(1)
        .reduce((parent, key) => parent[key], spec),
      isClosed,
    );
  const parts = Object.entries(node).filter(([key]) => !['responses', 'examples', 'example'].includes(key));
  const copy = Object.fromEntries(parts.map(([key, part]) => [key, inline(part, isClosed)]));
  if (!copy.type) delete copy.nullable;
  return node.properties && isClosed ? { additionalProperties: false, ...copy } : copy;
}

function operationOf({ method, path }) {
  for (const [template, item] of Object.entries(spec.paths)) {
    const match = new RegExp(`^${template.replace(/\{(\w+)\}/g, '(?<$1>[^/]+)')}$`).exec(path);
    if (!match || !item[method.toLowerCase()]) continue;
    const [shared, own] = inline([item.parameters ?? [], item[method.toLowerCase()]], !path.startsWith('/collections'));
    return { ...own, parameters: [...shared, ...(own.parameters ?? [])], ids: match.groups };
  }
  throw new Error(`Postman has no ${method} ${path}`);
}

/** The document takes `noauth` in a new collection, and omits it for an update. The requests of actors have it. */
function withoutNoauth(entry) {
  if (entry.request?.auth?.type !== 'noauth') return entry;
  return { ...entry, request: { ...entry.request, auth: undefined } };
}

function faultsOfRequest(request) {
  const { parameters, requestBody, ids } = operationOf(request);
  const { prefer, 'content-type': type } = request.headers;
  const given = { ...ids, ...Object.fromEntries(request.query), ...(prefer && { Prefer: prefer }) };
  const properties = Object.fromEntries(parameters.map(({ name, schema }) => [name, schema]));
  const required = parameters.filter((parameter) => parameter.required).map(({ name }) => name);
  const faults = faultsOf({ type: 'object', properties, required, additionalProperties: false }, given, true);
  expect(type, request.url).toBe(Object.keys(requestBody?.content ?? {})[0]);
  if (!type) return faults;

  // The document describes the top level of items alone, so the nested ones are lifted to it.
  const { collection } = request.json;
  const entries = collection && entriesOf(collection).filter((entry) => entry.item || entry.request);
  const item = request.method === 'PUT' ? entries?.map(withoutNoauth) : entries;
  return [
    ...faults,
    ...faultsOf(requestBody.content[type].schema, item ? { collection: { ...collection, item } } : request.json),
  ];
}

it("sends only what Postman's spec allows", async () => {
  const fault = (route, nth) => nth === 1 && (route.startsWith('POST') ? 'lose' : refusal(429, 'rateLimited'));
  const { publish, server, routes, held, add, env, project } = await publishing(fault);
  for (const name of ['A', 'B', 'C']) add('monitors', { name, schedule: { cron: '0 1 * * *' } });
  const sample = {
    spec: join(repoRoot, 'examples/sample-api/openapi.yaml'),
    overrides: join(repoRoot, 'overrides/sample.yaml'),
  };
  const flows = [
    { spec: pets(), environment: environment({ size: 1, token: 'a' }), monitor: '0 1 * * *', mock: true },
    {
      spec: pets({ 'GET /b': read('B') }),
      environment: environment({ size: 2 }),
      monitor: '0 2 * * *',
      mockPublic: true,
    },
    { ...sample, exclude: 'deposit' },
    sample,
    { collection: loose },
    { collection: { ...loose, item: loose.item.toReversed() } },
    { collection: { ...large('a'), info: { name: 'Large' } } },
  ];
  for (const flow of flows) {
    expect((await publish(flow)).failure).toBeUndefined();
    held.environments[0].value.values[1] = { key: 'token', secret: true, source: { provider: 'postman' } };
  }
  await fetchCollections('Team', makeHost(project.dir, env));

  const ofEach = Object.keys(held).flatMap((kind) => [
    `GET /${kind}`,
    `GET /${kind}/ID`,
    `POST /${kind}`,
    `PUT /${kind}/ID`,
  ]);
  expect(new Set(routes)).toEqual(
    new Set([...ofEach, 'GET /workspaces', 'GET /workspaces/ID', 'GET /collection-updates-tasks/ID']),
  );
  for (const request of server.seen) expect(faultsOfRequest(request), `${request.method} ${request.url}`).toEqual([]);

  const create = server.seen.find(({ method }) => method === 'POST');
  expect(faultsOfRequest({ ...create, json: { collection: loose } })).not.toEqual([]);
}, 120_000);
