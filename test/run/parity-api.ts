// Generated specs, overrides and faults for the parity test, with the server that goes with them.
import fc from 'fast-check';
import { describeApi, startApi } from '../safety/faulty-api.js';
import { int, json, listOf, openapi, record, text } from '../support/openapi.js';

const some = (choices, maxLength) => fc.subarray(Object.keys(choices), { maxLength });

const anyResource = fc.record({
  create: fc.constantFrom('post', 'named', 'put'),
  status: fc.constantFrom(201, 200, 202),
  reply: fc.constantFrom('record', 'record', 'id', 'location'),
  list: fc.constantFrom(true, 'paged', false),
  remove: fc.constantFrom(204, 202, false),
  lock: fc.constantFrom(undefined, 'etag', 'version', 'hidden'),
});

const note = record({ id: int, 'title?': { ...text, maxLength: 12 }, 'tags?': listOf(text) });
const form = record({ words: { ...text, example: 'ä ö&=+' }, count: { ...int, minimum: -5, maximum: -1 } });
const BODIES = {
  json: json(record({ ref: { ...text, format: 'uuid' }, words: { ...text, example: 'a "b" // {{colour}}' } })),
  form: { content: { 'application/x-www-form-urlencoded': { schema: form } } },
  multipart: { content: { 'multipart/form-data': { schema: form } } },
  text: { content: { 'text/plain': { schema: { ...text, example: 'two\nlines' } } } },
};

const required = (place, name, schema, more) => ({ in: place, name, required: true, schema, ...more });
const PARAMETERS = {
  list: required('query', 'ids', listOf(int), { explode: false, example: [1, 2] }),
  map: required('query', 'filter', record({ a: text }), { style: 'deepObject', example: { a: 'x y/é' } }),
  header: required('header', 'X-Trace', text, { example: '{{$guid}}' }),
  cookie: required('cookie', 'theme', text, { example: 'a;b' }),
};

const SCHEMES = {
  oauth: { type: 'oauth2', flows: { clientCredentials: { tokenUrl: '/token', scopes: {} } } },
  basic: { type: 'http', scheme: 'basic' },
  key: { type: 'apiKey', in: 'query', name: 'key' },
};

const added = (listen, exec) => ({ '$.event[2]': { listen, script: { exec: [exec] } } });
const at = (name) => `$..item[?(@.name=='${name}')]`;
const RULES = {
  capture: { operation: 'addNote', capture: { title: '$.title', sessionToken: 'header:X-Session' } },
  'use a capture': { operation: 'getNote', query: { q: '{{title}}' }, headers: { 'X-Id': '{{sessionToken}}' } },
  variables: { operation: 'listNotes', query: { colour: '{{colour}}', row: '{{row}}', id: '{{$guid}}' } },
  unset: { operation: 'getNote', query: { missing: '{{nobodySetsThis}}' } },
  expect: { operation: 'getNote', expect: { body: { '$.id': { minimum: -1.5 }, '$.tags[*]': 'a' } } },
  filter: { operation: 'addNote', expect: { body: { '$.tags[?(@ == "a")]': 'a' } } },
  status: { operation: 'listNotes', expect: { status: ['2XX', 404], headers: { Age: null, Date: {} }, time: '1h' } },
  code: {
    operation: 'listNotes',
    query: { n: '{{n}}' },
    expect: { that: 'body.length === 1 && typeof process === "undefined"' },
    scripts: { prerequest: 'pm.variables.set("n", 1);', test: 'pm.test("is JSON", () => pm.response.to.be.json);' },
  },
  skip: { operation: 'addNote', skip: 'not today' },
  edit: { target: at('getNote'), set: { '$.request.header': [{ key: 'X-Edited', value: '{{colour}}' }] } },
  'a script that sets': { target: at('addNote'), set: added('test', 'pm.variables.set("colour", "green");') },
  'a script that reads': {
    target: at('getNote'),
    set: added('test', 'pm.test(`sees ${pm.variables.get("colour")}`, () => pm.response.to.be.success);'),
  },
};

const INVARIANTS = {
  data: { name: 'Ids are small', body: { '$.id': { maximum: 1000 } } },
  code: { name: 'No teapot', operation: 'getNote', that: 'status !== 418' },
};

const raw = (body, type = 'application/json') => ({ body, headers: { 'content-type': type } });
const FAULTS = {
  'hang up': () => 'hang up',
  'stored, then lost': (answer) => (answer(), 'hang up'),
  error: () => ({ status: 500, json: { message: 'no' } }),
  busy: () => ({ status: 503 }),
  throttled: () => ({ status: 429, headers: { 'retry-after': '0' } }),
  unauthorized: () => ({ status: 401 }),
  redirect: () => ({ status: 302, headers: { location: '/elsewhere' } }),
  'wrong types': (answer) => ({ ...answer(), json: { id: 'seven', title: null, extra: [1] } }),
  'long id': (answer) => ({ status: answer().status, ...raw('{"id": 9007199254740993, "title": "t"}') }),
  template: (answer) => ({ ...answer(), json: { id: 7, title: '{{colour}}{{$guid}}' } }),
  'built-in keys': (answer) => ({ status: answer().status, ...raw('{"__proto__": {"id": 1}, "constructor": 2}') }),
  'cut short': (answer) => ({ status: answer().status, ...raw('{"id": 7, "ti') }),
  'byte order mark': (answer) => ({ status: answer().status, ...raw('\uFEFF{"id": 7, "title": "é"}') }),
  latin1: () => raw(Buffer.from('{"id": 7, "title": "é"}', 'latin1'), 'application/json; charset=iso-8859-1'),
  binary: () => raw(Buffer.from([0, 159, 146, 150]), 'image/png'),
  cookie: (answer) => ({ ...answer(), headers: { 'set-cookie': 'visit=1' } }),
};

export const anyCase = fc.record({
  resources: fc.tuple(anyResource, anyResource),
  body: fc.constantFrom(...Object.keys(BODIES)),
  parameters: some(PARAMETERS),
  scheme: fc.constantFrom(undefined, ...Object.keys(SCHEMES)),
  rules: some(RULES, 6),
  invariants: some(INVARIANTS),
  flags: fc.subarray(['--strict', '--probes=all', '--reversible']),
  /** For each request in turn. */
  faults: fc.array(fc.option(fc.constantFrom(...Object.keys(FAULTS)), { freq: 2 }), { minLength: 25, maxLength: 25 }),
});

function resourcesOf({ resources: [first, second] }) {
  return [
    { ...first, path: 'regale' },
    { ...second, path: 'kisten', parent: 'regale' },
  ];
}

export function filesOf(given) {
  const parameters = given.parameters.map((name) => PARAMETERS[name]);
  const operation = (operationId, status, schema, more) => {
    return { operationId, summary: operationId, parameters, responses: { [status]: json(schema) }, ...more };
  };
  const { paths } = openapi({
    'POST /notes': operation('addNote', 201, note, { requestBody: BODIES[given.body] }),
    'GET /notes': operation('listNotes', 200, listOf(note)),
    'GET /notes/{id}': operation('getNote', 200, note),
  });
  const { spec } = describeApi(resourcesOf(given));
  Object.assign(spec.paths, paths);
  if (given.scheme) {
    spec.components.securitySchemes.login = SCHEMES[given.scheme];
    spec.security = [{ login: [] }];
  }
  const overrides = given.overrides ?? given.rules.map((name) => RULES[name]);
  const invariants = given.invariants.map((name) => INVARIANTS[name]);
  return { 'api.json': spec, 'overrides.json': { variables: { colour: 'red' }, overrides, invariants } };
}

export function serve(given) {
  let count = 0;
  return startApi(resourcesOf(given), ({ method, path }, answerAsStore) => {
    function answer() {
      if (path === '/token') return { json: { access_token: 'a-good-token' } };
      if (!path.startsWith('/notes')) return answerAsStore();
      const found = { id: 7, title: 'Hello', tags: ['a'] };
      if (method === 'POST') return { status: 201, json: found, headers: { 'x-session': 'a-long-session-value' } };
      return { json: path === '/notes' ? [found] : found };
    }
    return (FAULTS[given.faults[count++]] ?? answer)(answer);
  });
}
