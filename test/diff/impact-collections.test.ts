import { describe, expect, test } from 'vitest';
import { json, named } from '../support/openapi.js';
import { makeProject } from '../support/project.js';
import { answer202, askForKey, demand, detailsOf, diffWith, drop, limit, shop } from './impact-support.js';

const tests = (exec) => [{ listen: 'test', script: { exec } }];
const get = (script, url = '{{url}}/orders/{{id}}') => ({ request: { method: 'GET', url }, event: tests(script) });
const post = (raw, script = '') => ({
  request: { method: 'POST', url: '{{url}}/orders', body: { mode: 'raw', raw } },
  event: tests(script),
});
const collectionOf = (items, more) => ({
  info: { name: 'App' },
  item: Object.entries(items).map(([name, item]) => ({ name, ...item })),
  ...more,
});
const diffOf = (collection, edit, prepare) =>
  diffWith({ 'app.json': collection }, ['--collection', 'app.json'], edit, prepare);
const hitBy = async (edit, items, more) => detailsOf(await diffOf(collectionOf(items, more), edit));

describe('what a script reads', () => {
  const order = 'const order = pm.response.json();';
  // Each reads FIELD of a line, and nothing else of one.
  test.each([
    'pm.expect(pm.response.json().lines[0].FIELD).to.exist',
    `${order} pm.test('x', () => pm.environment.set('x', order?.lines?.[0]['FIELD']))`,
    'var data = JSON.parse(responseBody); tests.x = data.parent.lines[0].FIELD === 1',
    'const responseBody = pm.response.json(); use(responseBody.lines[0].FIELD)',
    'const { lines: [{ FIELD }] } = JSON.parse(pm.response.text()); use(FIELD)',
    `${order} order.lines.forEach((line) => pm.expect(line.FIELD).to.exist)`,
    `${order} use(order.lines.filter((line) => line.ok).find(({ other }) => other).FIELD)`,
    `${order} use(order.lines.reduce((sum, line) => sum + line.FIELD, 0))`,
    `${order} for (const line of order.lines) use(line.FIELD)`,
    `${order} for (let i = 0; i < order.lines.length; i++) use(order.lines[i].FIELD)`,
    `${order} function check(line) { use(line.FIELD); } check(order.lines[0])`,
    `${order} console.log(order); if ('FIELD' in order.lines[0]) use()`,
    `${order} pm.expect(order.lines[0]).to.be.an('object').that.has.property('FIELD')`,
    `${order} pm.expect(order).to.have.nested.property('lines[0].FIELD')`,
    `${order} pm.expect(order.lines[0]).to.include.keys('FIELD')`,
    `${order} pm.expect(order.lines).to.deep.include({ FIELD: 1 })`,
    `const { response } = pm; response.to.have.jsonBody('lines.0.FIELD')`,
    `pm.response.to.have.jsonSchema({ properties: { lines: { items: { required: ['FIELD'] } } } })`,
    `var schema = { properties: { FIELD: {} } }; tests.x = tv4.validate(JSON.parse(responseBody).lines[0], schema)`,
  ])('%s', async (script) => {
    const items = { qty: get(script.replaceAll('FIELD', 'qty')), sku: get(script.replaceAll('FIELD', 'sku')) };
    expect(await hitBy(drop('Line', 'qty'), items)).toEqual(['qty']);
  });

  test.each([
    'helpers.check(pm.response.json())',
    'helpers.check(pm.response)',
    "pm.environment.set('lines', JSON.stringify(pm.response.json().lines))",
    'pm.expect(pm.response.json().lines).to.eql(expected)',
    'pm.response.to.have.jsonSchema(JSON.parse(pm.variables.get("schema")))',
    "pm.expect(pm.response.text()).to.include('a')",
    "eval(pm.globals.get('checks'))",
    'shared = pm.response.json()',
    'function walk(one) { walk(one.parent); walk(one.lines); } walk(pm.response.json())',
    'this is no script',
  ])('one that cannot be followed is named: %s', async (script) => {
    expect(await hitBy(drop('Line', 'qty'), { lost: get(script) })).toEqual(['lost']);
  });

  test.each([
    'pm.response.to.have.status(200); pm.expect(pm.response.responseTime).to.be.below(200)',
    'helpers.check(pm.response.json().customer)',
    "pm.expect(pm.response.json().lines).to.be.an('array').with.lengthOf(1)",
    "pm.expect(pm.response.json().lines[0]).not.to.have.property('qty')",
    "pm.sendRequest('/other', (error, response) => use(response.json().lines[0].qty))",
    '// pm.response.json().lines[0].qty',
  ])('one that does not reach the field is not: %s', async (script) => {
    expect(await hitBy(drop('Line', 'qty'), { other: get(script) })).toEqual([]);
  });

  test("a folder's script counts for its requests", async () => {
    const folder = { ...collectionOf({ Show: get('') }), event: tests('use(pm.response.json().customer.email)') };
    expect(await hitBy(drop('Customer', 'email'), { Orders: folder, Other: get('') })).toEqual(['Orders › Show']);
  });

  test('a header is read by its name', async () => {
    const hit = await hitBy((_, paths) => delete paths['/orders'].get.responses[200].headers, {
      gets: get("use(pm.response.headers.get('x-total'))", '{{url}}/orders'),
      asserts: get("pm.response.to.have.header('X-Total')", '{{url}}/orders'),
      all: get('use(pm.response.headers.toObject())', '{{url}}/orders'),
      other: get("pm.response.to.have.header('ETag')", '{{url}}/orders'),
    });
    expect(hit).toEqual(['gets', 'asserts', 'all']);
  });

  test('another success hits the scripts that take only the old one', async () => {
    const hit = await hitBy(answer202, {
      asserts: post('{}', 'pm.response.to.have.status(201)'),
      old: post('{}', 'tests.created = responseCode.code === 201'),
      guards: post('{}', 'if (pm.response.code === 201) use()'),
      unknown: post('{}', 'pm.expect(pm.response.code).to.equal(wanted)'),
      either: post('{}', 'pm.expect(pm.response.code).to.be.oneOf([201, 202])'),
      success: post('{}', 'pm.response.to.be.success'),
      range: post('{}', 'pm.expect(pm.response.code).to.be.within(200, 299)'),
      refused: post('{}', 'pm.response.to.have.status(422)'),
    });
    expect(hit).toEqual(['asserts', 'old', 'guards', 'unknown']);
  });
});

test('a saved example counts as read', async () => {
  const saved = (body) => ({ ...get(''), response: [{ code: 200, body: JSON.stringify(body) }] });
  const items = { holds: saved({ customer: { name: 'a' } }), lacks: saved({ name: 'a' }) };
  expect(await hitBy(drop('Customer', 'name'), items)).toEqual(['holds']);
});

test('an example that was saved with another success than the spec declares counts too', async () => {
  const saved = { ...post('{}'), response: [{ code: 200, body: '{ "customer": { "name": "a" } }' }] };
  expect(await hitBy(drop('Customer', 'name'), { saved })).toEqual(['saved']);
});

test('an example that is nested too deeply to follow is named', async () => {
  const saved = {
    ...get(''),
    response: [{ code: 200, body: `${'{"parent":'.repeat(20_000)}{}${'}'.repeat(20_000)}` }],
  };
  expect(await hitBy(drop('Customer', 'name'), { saved })).toEqual(['saved']);
});

test('a tighter bound hits the values that no longer fit, and variables', async () => {
  const hit = await hitBy(limit('Line', 'qty', { maximum: 5 }), {
    few: post('{ "note": "{{note}}", "lines": [{ "qty": 1 }] } // a comment'),
    many: post('{ "lines": [{ "qty": 9 }] }'),
    variable: post('{ "lines": [{ "qty": {{qty}} }] }'),
    disabled: { request: { ...post('').request, body: { mode: 'raw', raw: '{{order}}', disabled: true } } },
    'whole body': post('{{order}}'),
    negative: post('{ "lines": [{ "qty": 9 }] }', 'pm.response.to.have.status(422)'),
  });
  expect(hit).toEqual(['many', 'variable', 'whole body']);
});

test('a variable in quotes is some text, and never null', async () => {
  const items = { quoted: post('{ "note": "{{note}}" }'), bare: post('{ "note": {{note}} }') };
  const edits = [false, true].map((nullable) => limit('NewOrder', 'note', { nullable }));
  expect(detailsOf(await diffOf(collectionOf(items), ...edits))).toEqual(['bare']);
});

test.each([
  ['urlencoded', 'application/x-www-form-urlencoded'],
  ['formdata', 'multipart/form-data'],
])('a new required field hits the %s bodies that lack it', async (mode, type) => {
  const form = (field) => ({ request: { method: 'POST', url: '{{url}}/orders', body: { mode, [mode]: [field] } } });
  const items = { with: form({ key: 'note', value: '{{a}}' }), disabled: form({ key: 'note', disabled: true }) };
  const prepare = (_, paths) => (paths['/orders'].post.requestBody.content[type] = { schema: named('NewOrder') });
  expect(detailsOf(await diffOf(collectionOf(items), demand('NewOrder', 'note'), prepare))).toEqual(['disabled']);
});

test('a removed media type hits those who send it', async () => {
  const xml = post('<order/>');
  xml.request.header = [{ key: 'Content-Type', value: 'application/xml' }];
  const prepare = (_, paths) => (paths['/orders'].post.requestBody.content['application/xml'] = {});
  const edit = (_, paths) => (paths['/orders'].post.requestBody = { ...json(named('NewOrder')), required: true });
  expect(detailsOf(await diffOf(collectionOf({ xml, json: post('{}') }), edit, prepare))).toEqual(['xml']);
});

test('a route is found however its URL is written', async () => {
  const variable = [
    { key: 'orders', value: 'http://127.0.0.1/v1/orders' },
    { key: 'kind', value: 'orders' },
  ];
  const items = {
    parts: get('', { host: ['{{url}}'], path: ['orders', ':id'], variable: [{ key: 'id', value: '1' }] }),
    fixed: get('', 'http://127.0.0.1/v1/orders/1?a=b'),
    slash: get('', '{{url}}orders/1'),
    prefix: get('', '{{orders}}/1'),
    segment: get('', '{{url}}/{{kind}}/1'),
  };
  expect(await hitBy(askForKey, { ...items, list: get('', '{{url}}/orders') }, { variable })).toEqual(
    Object.keys(items),
  );
});

test('a request that is named after its URL is called by its operation', async () => {
  const url = 'http://127.0.0.1/v1/orders/1?key=hush';
  expect(await hitBy(askForKey, { [url]: get('', url) })).toEqual(['GET /orders/{id}']);
});

test('a collection that waybill built is no consumer', async () => {
  const project = makeProject({ 'spec.json': shop() });
  await project.waybill(['build', '--spec', 'spec.json', '--out', 'built.json']);
  expect(detailsOf(await diffOf(project.read('built.json'), askForKey))).toEqual([]);
});
