// Builds the published OpenAPI documents of Qase and Postman, and runs Qase's as a smoke test of plans.
import { readFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { Ajv } from 'ajv';
import { load } from 'js-yaml';
import { expect, it } from 'vitest';
import { requestsOf, stepOf } from '../src/collection/index.js';
import { makeProject, repoRoot } from '../test/support/project.js';
import { startServer } from '../test/support/server.js';

const data = (name) => join(process.env.SPECS_DIR ?? join(repoRoot, '../shared/data'), name);
const read = (file) => load(readFileSync(file, 'utf8'));
const QASE_2023 = data('qase-openapi-2023/api.yaml');

function operationsOf(file) {
  return Object.entries(read(file).paths).flatMap(([path, item]) =>
    Object.keys(item.$ref ? read(resolve(dirname(file), item.$ref)) : item)
      .filter((key) => /^(get|put|post|patch|delete|head|options)$/.test(key))
      .map((method) => `${method.toUpperCase()} ${path}`),
  );
}

it.each([
  'qase-openapi-2023/api.yaml',
  'qase-openapi/v1/src.yaml',
  'qase-openapi/v2/src.yaml',
  'postman-api-openapi/openapi.yaml',
])('builds %s into a valid collection with every operation', async (name) => {
  const project = makeProject();
  const built = await project.waybill(['build', '--spec', data(name), '--out', 'out.json']);
  expect(built.code, built.output).toBe(0);
  const collection = JSON.parse(project.read('out.json'));
  const validate = new Ajv({ strict: false }).compile(read(data('postman-collection-schema/collection.json')));
  validate(collection);
  expect(validate.errors).toBeNull();
  const tested = requestsOf(collection).flatMap(({ item }) => stepOf(item)?.operation?.key ?? []);
  expect(new Set(tested)).toEqual(new Set(operationsOf(data(name))));
});

const ok = (result) => ({ json: { status: true, result } });
const refuse = (status, errorMessage) => ({ status, json: { status: false, errorMessage } });

/** Keeps records by their path, and holds each body against the spec. A project takes nothing with it. */
async function startStandIn() {
  const spec = read(QASE_2023);
  const ajv = new Ajv({ strict: false, validateFormats: false, validateSchema: false }).addSchema(spec, 'qase');
  const records = new Map();
  const made = {};
  let lastId = 100;
  const server = await startServer(({ method, path, headers, json }) => {
    if (headers.token !== 'test-token') return refuse(401, 'Unauthenticated');
    const [, kind, code, id] = path.split('/');
    const template = `/${kind}${code ? '/{code}' : ''}${id ? '/{id}' : ''}`;
    const operation = spec.paths[template]?.[method.toLowerCase()];
    if (!operation || (code && !records.has(`/project/${code}`))) return refuse(404, 'Not found');
    const ref = operation.requestBody?.content['application/json'].schema.$ref;
    const isDue = json !== undefined || operation.requestBody?.required;
    if (ref && isDue && !ajv.validate(`qase${ref}`, json)) return refuse(422, ajv.errorsText());
    const named = { case: json?.cases, suite: json?.suite_id, milestone: json?.milestone_id };
    const isKnown = ([other, ids]) => [ids ?? []].flat().every((one) => records.has(`/${other}/${code}/${one}`));
    if (!Object.entries(named).every(isKnown)) return refuse(422, 'Unknown id');

    if (method === 'POST') {
      made[kind] = kind === 'project' ? json.code : (lastId += 1);
      records.set(`${path}/${made[kind]}`, { ...json });
      return ok({ [kind === 'project' ? 'code' : 'id']: made[kind] });
    }
    if (method === 'GET' && !id && kind !== 'project') {
      const below = [...records].filter(([key]) => key.startsWith(`${path}/`));
      return ok({ entities: below.map(([key, { title }]) => ({ id: Number(key.split('/').pop()), title })) });
    }
    const record = records.get(path);
    if (!record) return refuse(404, 'Not found');
    if (method === 'GET')
      return ok({ id: Number(id), ...record, cases: record.cases?.map((one) => ({ case_id: one })) });
    if (method === 'DELETE') records.delete(path);
    else Object.assign(record, json);
    return ok(id && { id: Number(id) });
  });
  return { ...server, records, made };
}

it("runs the plans of Qase's 2023 spec as a whole smoke test, and leaves nothing", async () => {
  const { url, seen, routes, records, made } = await startStandIn();
  const source = ['--spec', QASE_2023, '--overrides', join(repoRoot, 'overrides/qase.yaml'), '--only', 'plans'];
  const run = await makeProject().waybill(['run', ...source, '--base-url', url, '--auth', 'TokenAuth=test-token']);
  expect(run.code, run.output).toBe(0);

  const { project, plan } = made;
  const story = [
    'POST /project',
    ...['suite', 'case', 'plan'].map((kind) => `POST /${kind}/${project}`),
    ...['GET', 'PATCH', 'DELETE'].map((method) => `${method} /plan/${project}/${plan}`),
    `DELETE /project/${project}`,
  ];
  expect([...new Set(routes())].filter((route) => story.includes(route))).toEqual(story);
  expect(seen[routes().indexOf(`POST /plan/${project}`)].json).toMatchObject({
    title: 'Smoke plan',
    cases: [made.case],
  });
  expect([...records.keys()]).toEqual([]);
});
