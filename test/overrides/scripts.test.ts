import { createHmac } from 'node:crypto';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { withoutCredentials } from '../../src/integrations/postman/index.js';
import { int, json, openapi, record, text } from '../support/openapi.js';
import { PLACES, SOURCES, setUp } from './places.js';

const ping = openapi({ 'GET /ping': { operationId: 'ping' } });
const pet = record({ id: int, name: text });
const pets = openapi({
  'POST /pets': {
    operationId: 'add',
    requestBody: json(record({ name: text, 'at?': int })),
    responses: { 201: json(pet) },
  },
  'GET /pets/{id}': { operationId: 'get', responses: { 200: json(pet) } },
  'DELETE /pets/{id}': { operationId: 'drop' },
});
const answerPets = ({ method }) =>
  ({ POST: { status: 201, json: { id: 7, name: 'Rex' } }, GET: { json: { id: 7, name: 'Rex' } } })[method] ?? {
    status: 204,
  };

const rules = (...overrides) => ({ overrides });
const before = (prerequest, more, operation = 'ping') => ({ operation, scripts: { prerequest }, ...more });
const after = (code, more, operation = 'ping') => ({ operation, scripts: { test: code }, ...more });
const stamp = (value) => `pm.request.headers.add({ key: 'X-Stamp', value: ${value} });`;
const FAILS = "pm.test('mine', () => pm.expect(1).to.equal(2));";

describe.each(PLACES)('%s', (place) => {
  test('a script signs each request as it is sent', async () => {
    const sign = `pm.variables.set('ts', Date.now());
      const signed = pm.variables.replaceIn([pm.request.url.getPathWithQuery(), pm.request.body?.raw ?? ''].join());
      ${stamp("require('crypto-js').HmacSHA256(signed, 'k').toString()")}`;
    const overrides = rules(before({ file: 'js/sign.js' }, { query: { t: 'a-{{ts}}' } }, '*'), {
      operation: 'add',
      body: { '$.at': '{{ts}}' },
    });
    const { runIn, server } = await setUp(pets, overrides, answerPets, { 'rules/js/sign.js': sign });
    expect(await runIn(place)).toMatchObject({ code: 0 });
    const isSigned = ({ url, body, headers }) =>
      headers['x-stamp'] === createHmac('sha256', 'k').update(`${url},${body}`).digest('hex');
    expect(server.seen.filter(isSigned).map(({ method }) => method)).toEqual(['POST', 'GET', 'DELETE']);
  });

  test('a variable that the script sets is filled in anew, with the type that its place wants', async () => {
    const count = "pm.environment.set('n', (pm.environment.get('n') ?? 0) + 1);";
    const overrides = rules(before(count, { headers: { 'X-N': '{{n}}' } }, '*'), {
      operation: 'add',
      body: { $: { at: '{{n}}', name: 'n{{n}}' } },
    });
    const { runIn, server } = await setUp(pets, overrides, answerPets);
    await runIn(place);
    expect(server.seen.slice(0, 2)).toMatchObject([
      { headers: { 'x-n': '1' }, json: { at: 1, name: 'n1' } },
      { headers: { 'x-n': '2' } },
    ]);
  });

  test('a failed test of a script fails the run', async () => {
    const { runIn } = await setUp(ping, rules(after(FAILS)));
    expect(await runIn(place)).toMatchObject({ code: 1, output: expect.stringContaining('expected 1 to equal 2') });
  });

  test('a test script sees only the last try', async () => {
    const replies = [
      { status: 429, headers: { 'retry-after': '0' } },
      { status: 204 },
      { status: 204, headers: { age: '1' } },
    ];
    const retried = { retry: { for: '1m', every: '1ms' }, expect: { headers: { Age: 1 } } };
    const script = "pm.test('aged', () => pm.response.to.have.header('Age'));";
    const { runIn, server } = await setUp(ping, rules(after(script, retried)), () => replies.shift());
    expect(await runIn(place)).toMatchObject({ code: 0 });
    expect(server.seen).toHaveLength(3);
  });

  test.each([
    ['sign();', 'its script at overrides.yaml:6 failed: ReferenceError: sign is not defined'],
    ["pm.request.method = 'DELETE';", 'a script changed its method from GET to DELETE'],
    ["if (false) pm.variables.set('ts', 1);", 'its script gave no value for ts'],
  ])('after %s the request is not sent', async (script, reason) => {
    const query = script.includes('ts') ? { ts: '{{ts}}' } : {};
    const { runIn, server } = await setUp(ping, rules(before(script, { query })));
    expect(await runIn(place)).toMatchObject({ code: 1, output: expect.stringContaining(reason) });
    expect(server.seen).toEqual([]);
  });

  test('a script reads what was captured, and a later request uses what it sets', async () => {
    const script = "pm.environment.set('loud', pm.variables.get('called').toUpperCase());";
    const overrides = rules(
      after(script, { capture: { called: '$.name' } }, 'add'),
      before(stamp("pm.variables.get('called')"), { query: { q: '{{loud}}' } }, 'get'),
    );
    const { runIn, server } = await setUp(pets, overrides, answerPets);
    await runIn(place);
    expect(server.seen[1]).toMatchObject({ url: '/pets/7?q=REX', headers: { 'x-stamp': 'Rex' } });
  });
});

test('the scripts of several rules run in order, each in a scope of its own', async () => {
  const one = (value) => before(`const own = '${value}';\n${stamp('own')}\nreturn; // done`);
  const { run, server } = await setUp(ping, rules(one('a'), one('b')));
  await run();
  expect(server.seen[0].headers['x-stamp']).toBe('a, b');
});

test('a pre-request script runs for steps, probes and clean-ups too', async () => {
  const overrides = { ...rules(before(stamp(1), {}, '*')), scenarios: [{ name: 'S', steps: [{ operation: 'add' }] }] };
  const { run, server, results } = await setUp(pets, overrides, answerPets);
  await run('--probes=invalid');
  expect(results().map(({ probe, role }) => probe ?? role)).toEqual(expect.arrayContaining(['invalid', 'cleanup']));
  expect(server.seen.filter(({ headers }) => !headers['x-stamp'])).toEqual([]);
});

test('a test script of a rule judges the usual request alone', async () => {
  const overrides = { ...rules(after(FAILS, {}, 'add')), scenarios: [{ name: 'S', steps: [{ operation: 'add' }] }] };
  const { run, results } = await setUp(pets, overrides, answerPets);
  await run('--probes=all');
  expect(
    results()
      .filter(({ checks }) => checks.some(({ name }) => name === 'mine'))
      .map(({ key }) => key),
  ).toEqual(['POST /pets']);
});

test("a wrong status fails by waybill's check, and the test script does not run", async () => {
  const { run, findings } = await setUp(ping, rules(after(FAILS)), () => ({ status: 500 }));
  await run();
  expect(findings().map(({ part }) => part)).toEqual(['status']);
});

test.each([FAILS, 'nothing();'])('the failure of %s points to its rule', async (script) => {
  const { run, findings } = await setUp(ping, rules(after(script)));
  await run();
  expect(findings()).toMatchObject([{ writtenAt: { file: 'rules/overrides.yaml', line: 6 } }]);
});

test.each(['spec', 'collection'])('no script runs for a write under --read-only, from a %s', async (source) => {
  const call = "pm.sendRequest(pm.variables.get('baseUrl') + '/called', () => {});";
  const { project, run, build, server } = await setUp(
    pets,
    rules({ operation: 'add', scripts: { prerequest: call, test: call } }, { operation: 'get', path: { id: 7 } }),
    answerPets,
  );
  await build();
  await (source === 'spec'
    ? run('--read-only')
    : project.waybill(['run', '--collection', 'built.json', '--base-url', server.url, '--read-only']));
  expect(server.routes()).toEqual(['GET /pets/7']);
});

test('the read that proves a create has the headers of its script', async () => {
  const spec = structuredClone(pets);
  spec.paths['/pets'].post.responses = { 202: json(pet) };
  const overrides = rules(before(`pm.variables.set('n', 5); ${stamp(1)}`, { headers: { 'X-N': '{{n}}' } }, 'add'));
  const answer = (request) => ({ ...answerPets(request), ...(request.method === 'POST' && { status: 202 }) });
  const { run, server } = await setUp(spec, overrides, answer);
  await run('--only', 'add');
  expect(server.seen[1]).toMatchObject({ method: 'GET', headers: { 'x-stamp': '1', 'x-n': '5' } });
});

test('the request whose capture a script reads is sent first', async () => {
  const spec = openapi({ 'GET /a': { operationId: 'ping' }, 'GET /z': { operationId: 'key' } });
  const overrides = rules(before(stamp("pm.variables.get('nonce')")), {
    operation: 'key',
    capture: { nonce: 'header:N' },
  });
  const { run, server } = await setUp(spec, overrides, () => ({ status: 204, headers: { n: '9' } }));
  await run();
  expect(server.seen.find(({ path }) => path === '/a').headers['x-stamp']).toBe('9');
});

test('a create that its script holds back is no leftover', async () => {
  const { run } = await setUp(pets, rules(before('sign();', {}, 'add')), answerPets);
  expect((await run()).output).not.toContain('perhaps made');
});

test('a record whose name a script chose is cleaned up by that name', async () => {
  const name = { in: 'path', name: 'name', required: true, schema: text };
  const spec = openapi({
    'PUT /tags/{name}': { operationId: 'put', parameters: [name], responses: { 201: { description: 'Made' } } },
    'DELETE /tags/{name}': { operationId: 'drop', parameters: [name] },
  });
  const overrides = rules(before("pm.variables.set('tag', 'mine');", { path: { name: '{{tag}}' } }, 'put'));
  const { run, server } = await setUp(spec, overrides, ({ method }) => ({ status: method === 'PUT' ? 201 : 204 }));
  await run('--exclude', 'drop');
  expect(server.routes()).toEqual(['PUT /tags/mine', 'DELETE /tags/mine']);
});

test('a script may wait for a token, which no command then asks for', async () => {
  const spec = openapi(
    { 'GET /ping': { operationId: 'ping' } },
    { securitySchemes: { token: { type: 'http', scheme: 'bearer' } }, security: [{ token: [] }] },
  );
  const script =
    "pm.sendRequest(pm.variables.get('baseUrl') + '/token', (_, reply) => pm.variables.set('auth_token', reply.text()));";
  const { run, server } = await setUp(spec, rules(before(script)), ({ path }) =>
    path === '/token' ? { body: 'a-new-token' } : { status: 204 },
  );
  expect((await run()).stderr).not.toContain('credentials-missing');
  expect(server.seen[1].headers.authorization).toBe('Bearer a-new-token');
});

test('a Basic credential that a script sets too late blocks the request', async () => {
  const spec = openapi(
    { 'GET /ping': { operationId: 'ping' } },
    { securitySchemes: { user: { type: 'http', scheme: 'basic' } }, security: [{ user: [] }] },
  );
  const { run } = await setUp(spec, rules(before("pm.variables.set('auth_user', 'a:b');")));
  expect((await run()).output).toContain('set the Authorization header instead');
});

test("a reply's text never gets the value of a script", async () => {
  const overrides = rules(
    { operation: 'add', capture: { called: '$.name' } },
    before(
      "pm.variables.set('key', 'hunter');",
      { query: { k: '{{key}}' }, headers: { 'X-Name': '{{called}}' } },
      'get',
    ),
  );
  const { run, server } = await setUp(pets, overrides, (request) => ({
    ...answerPets(request),
    json: { id: 7, name: '{{key}}' },
  }));
  await run();
  expect(server.seen.filter(({ headers }) => headers['x-name'])).toEqual([]);
});

test('an expectation sees the value that the script sent', async () => {
  const overrides = rules(
    before("pm.variables.set('id', 'r-1');", {
      headers: { 'X-Id': '{{id}}' },
      expect: { headers: { 'X-Id': '{{id}}' }, that: "vars.id === 'r-1'" },
    }),
  );
  const { run } = await setUp(ping, overrides, ({ headers }) => ({
    status: 204,
    headers: { 'x-id': headers['x-id'] },
  }));
  expect(await run()).toMatchObject({ code: 0 });
});

test.each(['plan', 'build'])('%s asks for no variable that a script sets', async (command) => {
  const { project } = await setUp(
    ping,
    rules(before("pm.variables.set('stamped', 1);", { query: { a: '{{stamped}}', b: '{{other}}' } })),
  );
  const { output } = await project.waybill([
    command,
    ...SOURCES,
    ...(command === 'build' ? ['--out', 'built.json'] : []),
  ]);
  expect(output).toMatch(/(supply:|needs:?|set:?) (baseUrl, )?other$/im);
});

test('any text in a script reaches the sandbox as it is', async () => {
  const piece = fc.constantFrom('{{a}}', '\n', '  ', '*/', '//', '</script>', "'", '"', 'é', '$&', '});');
  const texts = fc.sample(
    fc.array(piece, { maxLength: 6 }).map((pieces) => pieces.join('')),
    20,
  );
  const { run, server } = await setUp(
    ping,
    rules(...texts.map((one) => before(stamp(`'=' + Buffer.from(\`${one}\`).toString('hex')`)))),
  );
  await run();
  expect(server.seen[0].headers['x-stamp'].split(', ')).toEqual(
    texts.map((one) => `=${Buffer.from(one).toString('hex')}`),
  );
});

test.each([0, 2])('a target rule that sets $.event[%i] leaves the script in force', async (index) => {
  const set = { [`$.event[${index}]`]: { listen: 'prerequest', script: { exec: [stamp("'target'")] } } };
  const { run, server } = await setUp(ping, rules(before(stamp("'rule'")), { target: '$.item[0].item[0]', set }));
  await run();
  expect(server.seen[0].headers['x-stamp']).toBe('target, rule');
});

describe('a script file', () => {
  const code = `// é\n${stamp('`a\nb`.length')}\n`;
  const builtWith = async (content) => {
    const { project, build } = await setUp(ping, rules(before({ file: 's.js' })), undefined, { 'rules/s.js': content });
    await build();
    return project.read('built.json');
  };

  test.each([
    ['a BOM and CRLF', `\ufeff${code.replaceAll('\n', '\r\n')}`],
    ['UTF-16', Buffer.from(`\ufeff${code}`, 'utf16le')],
  ])('with %s gives the same collection', async (_, content) => {
    expect(await builtWith(content)).toBe(await builtWith(code));
  });
});

describe('a credential in a script', () => {
  const overrides = rules(before("const apiKey = 'hunter-2-hunter';"));

  test('is warned of by build', async () => {
    const { build } = await setUp(ping, overrides);
    expect((await build()).stderr).toMatch(/overrides.yaml:6: .*credential-in-collection/);
  });

  test('is not published', async () => {
    const { project, build } = await setUp(ping, overrides);
    await build();
    const { collection } = withoutCredentials(JSON.parse(project.read('built.json')), {
      known: [],
      overrides: JSON.stringify(overrides),
    });
    expect(JSON.stringify(collection)).not.toContain('hunter');
  });
});

test.each([
  ['{ test: { file: none.js } }', /overrides.yaml:3: There is no file "none.js"/],
  ['{ test: { file: bad.js } }', /rules\/bad.js:2: This is not valid JavaScript/],
  ['{ test: "}); (() => {" }', /overrides.yaml:3: Line 1 of this script is not valid/],
  ['{ test: js/sign.js }', /overrides.yaml:3: "js\/sign.js" is a path/],
  ['{ tests: a() }', /overrides.yaml:3: .*\n.*Did you mean "test"/],
  ['{ test: 5 }', /overrides.yaml:3: /],
  ['{ test: a() }\nlearned: true', /overrides.yaml:3: A learned file cannot have "scripts"/],
])('%s is refused', async (scripts, message) => {
  const { run } = await setUp(ping, `overrides:\n  - operation: ping\n    scripts: ${scripts}`, undefined, {
    'rules/bad.js': 'a();\nb(;',
  });
  expect(await run()).toMatchObject({ code: 2, stderr: expect.stringMatching(message) });
});

describe('plan', () => {
  const overrides = `overrides:
  - operation: add
    files: { $: s.js }
    scripts: { prerequest: { file: s.js }, test: a() }
    expect: { status: 201, body: { $.id: 7 }, headers: { Age: null, X-Api-Key: hunter }, time: 2s, that: body.id > 0 }
`;
  const plan = async (...flags) => {
    const { project } = await setUp(pets, overrides, undefined, { 'rules/s.js': 'b();' });
    return (await project.waybill(['plan', ...SOURCES, ...flags])).stdout;
  };

  test('has a line for each file, script and expectation', async () => {
    expect((await plan()).match(/(?<=^ +)(uploads|runs|expects) .*/gm)).toEqual([
      'uploads rules/s.js as application/json  rules/overrides.yaml:3',
      'runs the pre-request script s.js  rules/overrides.yaml:4',
      'expects status 201  rules/overrides.yaml:5',
      'expects $.id to be 7  rules/overrides.yaml:5',
      'expects no header Age  rules/overrides.yaml:5',
      'expects header X-Api-Key to be ***  rules/overrides.yaml:5',
      'expects a reply within 2000 ms  rules/overrides.yaml:5',
      'expects body.id > 0  rules/overrides.yaml:5',
      'runs a test script  rules/overrides.yaml:4',
    ]);
  });

  test('has them as JSON', async () => {
    expect(JSON.parse(await plan('--format', 'json')).plans[0].folders[0].steps[0]).toMatchObject({
      request: { scripts: [{ code: 'b();', file: 's.js' }], body: { uploads: [{ path: 'rules/s.js' }] } },
      expectations: expect.arrayContaining([expect.objectContaining({ withinMs: 2000 })]),
      testScripts: [{ code: 'a()', writtenAt: { line: 4 } }],
    });
  });
});
