import fc from 'fast-check';
import { expect, test } from 'vitest';
import {
  isBuilt,
  isSharedCode,
  requestsOf,
  scriptDigest,
  scriptText,
  sectionOf,
  stepOf,
  withUserSteps,
} from '../../src/collection/index.js';
import { toLiteral } from '../../src/collection/literal.js';
import { SCHEMA_URL } from '../../src/collection/walk.js';
import { int, json, named, openapi, record, text } from '../support/openapi.js';
import { startServer } from '../support/server.js';
import { build, capture, parameter, planOf, runCollection, step } from './harness.js';

const spec = openapi(
  {
    'GET /pets/{id}': {
      operationId: 'get\'Pet"',
      description: 'Reads one pet.',
      parameters: [{ in: 'query', name: 'depth', description: 'How deep', schema: int }],
      responses: { 200: json(named('Pet')), 404: json(named('Problem')) },
    },
  },
  {
    schemas: {
      Pet: { ...record({ description: { ...text, description: 'Only for readers', example: 'Rex' } }) },
      Problem: record({ onlyInErrors: text }),
    },
  },
);
const read = (more) =>
  step('GET /pets/{id}', { operation: 'GET /pets/{id}', parameters: [parameter('path', 'id', '{{petId}}')], ...more });

test('a teammate finds a native request, its description, examples and short scripts', async () => {
  const sources = [
    {
      place: 'path.id',
      location: { in: 'path', keys: ['id'] },
      variable: 'petId',
      step: 'Create\na pet',
      rule: '',
      why: '',
    },
  ];
  const collection = await build([read({ sources, cases: { case: ['42'], qase: ['10', '11'] } })], { spec });
  const [{ item, folders }] = requestsOf(collection);
  expect(collection.item).toHaveLength(1);
  expect(folders).toEqual(['Things']);
  expect(item.request).toMatchObject({
    description: 'Reads one pet.',
    url: {
      raw: '{{baseUrl}}/pets/:id',
      variable: [{ key: 'id', value: '{{petId}}' }],
      query: [{ key: 'depth', disabled: true, description: 'How deep' }],
    },
  });
  expect(item.response.map(({ code }) => code)).toEqual([200, 404]);
  expect(JSON.parse(item.response[0].body)).toEqual({ description: 'Rex' });
  expect(item.event[0].script.exec.slice(0, 4)).toEqual([
    expect.stringContaining('waybill-manifest'),
    '// {{petId}} comes from "Create a pet"',
    'waybill.start(pm);',
    'waybill.prepare(pm, {',
  ]);
  expect(item.event[1].script.exec).toEqual([
    '// case: 42',
    '// qase: 10, 11',
    'waybill.judge({ pm, console, setTimeout });',
  ]);
  expect(stepOf(item)).toEqual({
    version: 2,
    part: 'step',
    guesses: [],
    kind: 'http',
    origin: 'inferred',
    writes: false,
    prepareDigest: scriptDigest(item.event[0]),
    judgeDigest: scriptDigest(item.event[1]),
    key: 'GET /pets/{id}',
    role: 'test',
    operation: { key: 'GET /pets/{id}', id: 'get\'Pet"' },
  });
});

test("an example is the spec's own where it is valid, and can be left out", async () => {
  const reply = (example) => ({
    description: 'A pet',
    content: { 'application/json': { schema: record({ name: text }), example } },
  });
  const given = openapi({
    'GET /pets/{id}': { responses: { 200: reply({ name: '{{{baseUrl}}}' }), '4XX': reply({ name: 1 }) } },
  });
  const repliesOf = async (options) => requestsOf(await build([read()], { spec: given, ...options }))[0].item.response;
  const [good, bad] = await repliesOf();
  expect(good.body).not.toContain('{{');
  expect([JSON.parse(good.body), bad.code, JSON.parse(bad.body)]).toEqual([
    { name: '{{{baseUrl}}}' },
    400,
    { name: expect.any(String) },
  ]);
  expect(await repliesOf({ examples: false })).toEqual([]);
});

test('the shared script holds only the schemas that judge, without their words', async () => {
  const collection = await build([read()], { spec });
  const [event] = collection.event;
  expect(scriptText(event)).toContain('"properties":{"description":{"type":"string"}}');
  expect(scriptText(event)).not.toMatch(/Only for readers|onlyInErrors/);
  expect([isBuilt(collection), isSharedCode(event)]).toEqual([true, true]);
  expect(isSharedCode({ ...event, script: { exec: [...event.script.exec, 'if (mine) {', '  run();', '}'] } })).toBe(
    false,
  );
});

test('builds the same bytes, and an id outlives changes around it', async () => {
  const plan = {
    folders: [
      { name: 'A', steps: [step('GET /a')] },
      { name: 'B', last: true, steps: [read()] },
    ],
  };
  const [one, again, smaller] = await Promise.all([plan, plan, [read()]].map((parts) => build(parts, { spec })));
  expect(JSON.stringify(again)).toBe(JSON.stringify(one));
  expect(one.item[1].item[0].id).toBe(smaller.item[0].item[0].id);
  expect(one.item.map(sectionOf)).toEqual([undefined, 'last']);
});

test('a literal gives its value back, and holds no comment or line end', () => {
  const tricky = fc
    .array(fc.constantFrom(...'\'"\\\n\u2028`/', '${', '</script>', '// qase: 1', '\\u', 'a'))
    .map((parts) => parts.join(''));
  fc.assert(
    fc.property(tricky, fc.jsonValue(), (words, value) => {
      const whole = JSON.parse(JSON.stringify({ [words]: value, ['__proto__']: words }));
      expect(JSON.stringify(new Function(`return ${toLiteral(whole)}`)())).toBe(JSON.stringify(whole));
      expect(toLiteral(words)).not.toMatch(/[\n\u2028]|<\/script|\/\/ qase/);
      expect(new Function(`return ${toLiteral(words)}`)()).toBe(words);
    }),
  );
});

test("a teammate's edits to a request are what is sent", async () => {
  const server = await startServer(() => ({ json: { n: 7, word: 'a"b' } }));
  const collection = await build([
    step('GET /a', { captures: [capture('n', '$.n'), capture('word', '$.word')] }),
    step('POST /b', { json: {} }),
  ]);
  const { request } = collection.item[0].item[1];
  request.url = '{{baseUrl}}/c/{{n}}?q={{word}}';
  request.body.raw = '{ "n": {{n}}, "price": 1.50, "word": {{word}} }';
  request.header.push({ key: 'X-Off', value: '{{unset}}', disabled: true });
  const { failed } = await runCollection(collection, { baseUrl: server.url });
  expect(failed).toEqual([]);
  expect(server.seen[1]).toMatchObject({ url: '/c/7?q=a%22b', body: '{ "n": 7, "price": 1.50, "word": "a\\"b" }' });
});

const userSteps = planOf({
  variables: { user: 'ada' },
  setup: [
    step('POST /login/{{user}}', { role: 'setup', captures: [capture('ticket', '$.ticket'), capture('sly', '$.sly')] }),
  ],
  teardown: [step('DELETE /logins/{{ticket}}', { role: 'teardown' })],
});
const login = () => ({ json: { ticket: 't-1', sly: '{{user}}', id: 5 } });

test('hand-written requests see what Setup captured, unless it names a variable', async () => {
  const server = await startServer(login);
  const mine = {
    info: { name: 'Mine', schema: SCHEMA_URL },
    item: [{ name: 'Ping', request: '{{baseUrl}}/ping/{{ticket}}/{{sly}}' }],
  };
  const collection = withUserSteps(mine, userSteps);
  const { failed } = await runCollection(collection, { baseUrl: server.url });
  expect([failed, isBuilt(collection)]).toEqual([[], false]);
  expect(server.routes()).toEqual(['POST /login/ada', 'GET /ping/t-1/%7B%7Bsly%7D%7D', 'DELETE /logins/t-1']);
  expect(withUserSteps(mine, planOf({}))).toEqual(mine);
});
