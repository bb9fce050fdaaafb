import { expect, test } from 'vitest';
import { run } from '../../src/index.js';
import { int, json, named, openapi, record, text } from '../support/openapi.js';
import { makeProject } from '../support/project.js';
import { startServer } from '../support/server.js';
import { answers, takes } from './planning.js';

const refusal = { 400: json(record({ error: text })) };
const examples = { usual: { value: { name: 'Rex', age: 3, note: 'good' } }, old: { value: { name: 'Rex', age: 30 } } };
const spec = openapi(
  {
    'POST /pets': {
      requestBody: { content: { 'application/json': { schema: named('NewPet'), examples } } },
      responses: { 201: json(named('Pet')), ...refusal },
    },
    'GET /pets/{id}': answers(named('Pet')),
    'PUT /pets/{id}': { ...takes(named('NewPet')), responses: { 200: json(named('Pet')), ...refusal } },
    'DELETE /pets/{id}': {},
  },
  {
    schemas: {
      NewPet: record({ name: text, age: { ...int, minimum: 0 }, 'note?': text }),
      Pet: record({ id: int, name: text, age: int, 'note?': text }),
    },
    securitySchemes: { key: { type: 'apiKey', in: 'header', name: 'X-Key' } },
    security: [{ key: [] }],
  },
);

const sound = {
  admits: (key) => key === 'the-right-key',
  accepts: ({ name, age, note = '' }) =>
    typeof name === 'string' && typeof note === 'string' && Number.isInteger(age) && age >= 0,
  refusal: { status: 400, json: { error: 'invalid' } },
  update: (_, sent) => sent,
  created: 201,
  remove: (pets, id) => pets.delete(id),
  show: (pet) => pet,
};

/** Runs every probe against a pet shop with one fault. */
async function probe(fault = {}) {
  const shop = { ...sound, ...fault };
  const pets = new Map();
  let lastId = 0;
  const server = await startServer(({ method, path, headers, json: sent }) => {
    if (!shop.admits(headers['x-key'], method)) return { status: 401 };
    const id = method === 'POST' ? ++lastId : Number(path.split('/')[2]);
    if (method !== 'POST' && !pets.has(id)) return { status: 404 };
    if (method === 'DELETE') return shop.remove(pets, id) && { status: 204 };
    if (method !== 'GET' && !shop.accepts(sent, method)) return shop.refusal;
    if (method !== 'GET') pets.set(id, method === 'POST' ? sent : shop.update(pets.get(id), sent));
    return { status: method === 'POST' ? shop.created : 200, json: shop.show({ id, ...pets.get(id) }) };
  });
  const { dir } = makeProject({ 'openapi.json': JSON.stringify(spec) });
  const options = { spec: 'openapi.json', baseUrl: server.url, auth: { key: 'the-right-key' }, reporters: ['json'] };
  const results = [...(await run({ ...options, probes: ['all'], host: { cwd: dir, env: {} } })).results()];
  return { results, pets, failed: results.filter(({ verdict }) => verdict !== 'passed').map(({ key }) => key) };
}

test('every kind of probe is sent to a sound server, and is silent', async () => {
  const { results, failed, pets } = await probe();
  expect(new Set(results.flatMap((result) => result.probe ?? [])).size).toBe(5);
  expect([failed, pets.size]).toEqual([[], 0]);
});

const onCreate = (accepts) => ({ accepts: (pet, method) => (method === 'POST' ? accepts(pet) : sound.accepts(pet)) });

test.each([
  [
    'a demanded field',
    onCreate((pet) => sound.accepts(pet) && ('note' in pet || pet.age === 30)),
    ['POST /pets [without $.note]'],
  ],
  ['a refused example', onCreate((pet) => sound.accepts(pet) && pet.age < 30), ['POST /pets [example old]']],
  [
    'a missing bound',
    onCreate((pet) => sound.accepts({ ...pet, age: pet.age < 0 ? 0 : pet.age })),
    ['POST /pets [$.age below its minimum]'],
  ],
  [
    'any key',
    { admits: (key, method) => (method === 'GET' ? Boolean(key) : sound.admits(key)) },
    ['GET /pets/{id} [a wrong credential]'],
  ],
  ['a lost update', { update: (kept) => kept }, ['GET /pets/{id} [shows the PUT of name]']],
])('%s is found by just its probe, and nothing is left', async (_, fault, expected) => {
  const { failed, pets } = await probe(fault);
  expect([failed, pets.size]).toEqual([expected, 0]);
});

test('a delete that deletes nothing is found', async () => {
  expect((await probe({ remove: () => true })).failed).toEqual(['GET /pets/{id} [gone after a delete]']);
});

test.each([{ status: 500 }, { status: 400, json: { error: 7 } }])('a refusal with %j fails', async (answer) => {
  const { results } = await probe({ refusal: answer });
  const writes = results.filter((result) => result.probe === 'invalid' && result.request.method !== 'GET');
  expect(new Set(writes.map(({ verdict }) => verdict))).toEqual(new Set(['failed']));
});

test('probes do not repeat the drift of the usual request, and do tell their own', async () => {
  const { failed } = await probe({ show: (pet) => ({ ...pet, age: String(pet.age), note: pet.note ?? null }) });
  expect(failed.filter((key) => key.startsWith('POST'))).toEqual([
    'POST /pets',
    'POST /pets [without $.note]',
    'POST /pets [example old]',
  ]);
});

test('a success that the spec does not declare is told once, and hides no accepted probe', async () => {
  const lax = onCreate((pet) => sound.accepts({ ...pet, age: pet.age < 0 ? 0 : pet.age }));
  const { failed, pets } = await probe({ ...lax, created: 200 });
  expect([failed, pets.size]).toEqual([['POST /pets', 'POST /pets [$.age below its minimum]'], 0]);
});
