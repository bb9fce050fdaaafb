import { expect, test } from 'vitest';
import { answer202, askForKey, demand, diffWith, drop, limit } from './impact-support.js';

const diffOf = (yaml, edit) => diffWith({ 'o.yaml': yaml }, ['--overrides', 'o.yaml'], edit);
const hitsOf = ({ changes }) => changes.flatMap(({ overrides = [] }) => overrides);

/** The edit must hit the lines that end in `# hit`, and no others. */
async function expectMarkedLines(edit, yaml) {
  const marked = yaml.split('\n').flatMap((line, index) => (line.endsWith('# hit') ? [index + 1] : []));
  const lines = new Set(hitsOf(await diffOf(yaml, edit)).map(({ place }) => place.line));
  expect([...lines].sort((one, other) => one - other)).toEqual(marked);
}

const removeGet = (_, paths) => delete paths['/orders/{id}'].get;

test('each kind of entry is named, with its line', async () => {
  const yaml = `actors: { guest: { login: [{ operation: getOrder }] } }
setup: [{ name: Look, operation: getOrder }]
overrides:
  - { operation: getOrder, skip: true }
  - { operation: deleteOrder, needs: [{ operation: getOrder }] }
teardown: [{ request: { url: '/orders/{{id}}?token=hush' } }]
scenarios: [{ name: Buying, steps: [{ operation: getOrder }] }]
fixtures: { stocked: { setup: [{ operation: getOrder }] } }
access: [{ as: guest, operation: getOrder, expect: 404 }]
invariants: [{ name: has id, operation: getOrder, body: { $.id: {} } }]`;
  const hits = hitsOf(await diffOf(yaml, removeGet));
  expect(hits.map(({ name, detail, place }) => [name, detail, place.line])).toEqual([
    ['login of guest', 'getOrder', 1],
    ['setup', 'Look', 2],
    ['rule getOrder', undefined, 4],
    ['needs of rule deleteOrder', 'getOrder', 5],
    ['teardown', 'GET /orders/{id}', 6],
    ['scenario Buying', 'getOrder', 7],
    ['fixture stocked', 'getOrder', 8],
    ['access of guest', undefined, 9],
    ['invariant has id', undefined, 10],
  ]);
});

test('a learned rule is called so', async () => {
  const { stdout } = await diffOf('learned: true\noverrides: [{ operation: getOrder, path: { id: 1 } }]', removeGet);
  expect(stdout).toContain('Hits overrides: learned rule getOrder (o.yaml:2)');
});

test('a removed operation hits a glob only if nothing is left of it', () =>
  expectMarkedLines(
    removeGet,
    `overrides:
  - { operation: '*', headers: { A: b } }
  - { operation: 'GET /orders/*', skip: true } # hit
  - { operation: 'get /orders/{orderId}', skip: true } # hit
  - operation: deleteOrder
    after: getOrder # hit
  - { operation: notInEitherSpec, skip: true }`,
  ));

test('another operationId hits the selectors that lose the operation', () =>
  expectMarkedLines(
    (_, paths) => (paths['/orders/{id}'].get.operationId = 'showOrder'),
    `overrides:
  - operation:
      - listOrders
      - getOrder # hit
    skip: true
  - { operation: 'get*', skip: true } # hit
  - { operation: '*Order', skip: true }
  - { operation: 'GET /orders/{id}', skip: true }
  - { operation: showOrder, skip: true }`,
  ));

test('a removed reply field hits what reads it', () =>
  expectMarkedLines(
    drop('Line', 'qty'),
    `overrides:
  - operation: getOrder
    capture:
      a: $.lines[0].qty # hit
      b: $.lines[0].sku
      c: $.parent.parent.byDepot.north # hit
      d: $.lines[?(@.qty > 1)].sku # hit
      e: $..qty # hit
      f: $..sku
      g: $.customer
    expect:
      body:
        $.lines[*]: { required: [qty] } # hit
        $.lines: { minItems: 1 }
        $.lines.length: 1
      that:
        - body.lines.every((line) => line.qty > 0) # hit
        - body.lines.every((line) => line.sku)
    scripts:
      test: use(pm.response.json().lines[0].qty) # hit
  - { operation: getOrder, expect: { status: 404, body: { '$.lines[0].qty': 1 } } }
invariants:
  - { name: a, body: { '$..qty': { minimum: 1 } } } # hit
  - { name: b, body: { '$.qty': { minimum: 1 } } }`,
  ));

test('a tighter bound hits the edits that no longer fit, and variables', () =>
  expectMarkedLines(
    limit('Line', 'qty', { maximum: 5 }),
    `overrides:
  - operation: createOrder
    body:
      $.lines[0].qty: 5
      $.lines[*].qty: 6 # hit
      $..qty: '{{qty}}' # hit
      $.lines: [{ qty: 7 }] # hit
      $.lines[1]: '{{line}}' # hit
      $.lines[2].sku: '{{sku}}'
  - { operation: createOrder, body: { '$.lines[0].qty': 9 }, expect: { status: 422 } }`,
  ));

test('a new required field hits only what keeps waybill from sending it', () =>
  expectMarkedLines(
    demand('NewOrder', 'coupon'),
    `setup:
  - { request: { method: POST, url: /orders, body: { note: a } } } # hit
  - { request: { method: POST, url: /orders, body: { coupon: '{{a}}' } } }
  - { request: { method: POST, url: /orders, body: {} }, body: { $.coupon: a } }
overrides:
  - { operation: createOrder, body: { $.note: a } }
  - { operation: createOrder, body: { $: { note: a } } } # hit
  - { operation: createOrder, remove: $.coupon } # hit`,
  ));

test('a removed request field hits what names it', () =>
  expectMarkedLines(
    drop('NewOrder', 'coupon'),
    `overrides:
  - { operation: createOrder, body: { $.coupon: a } } # hit
  - { operation: createOrder, remove: $.coupon } # hit
  - { operation: createOrder, capture: { a: 'request:$.coupon' } } # hit
  - { operation: createOrder, body: { $.note: a } }
  - { operation: createOrder, body: { $: { note: a } } }`,
  ));

test('a tighter parameter hits the values that no longer fit', () =>
  expectMarkedLines(
    (_, paths) => (paths['/orders'].get.parameters[0].schema.maximum = 50),
    `setup:
  - { request: { url: '/orders?limit=60' } } # hit
overrides:
  - { operation: 'GET *', query: { limit: '60' } } # hit
  - { operation: listOrders, query: { limit: 50 } }
  - { operation: listOrders, query: { limit: null } }
  - { operation: listOrders, query: { limit: 500 } }`,
  ));

test('a removed header hits what reads it', () =>
  expectMarkedLines(
    (_, paths) => delete paths['/orders'].get.responses[200].headers,
    `overrides:
  - { operation: listOrders, capture: { a: 'header:x-total' } } # hit
  - { operation: listOrders, expect: { headers: { X-Total: {} } } } # hit
  - { operation: listOrders, expect: { that: "headers['x-total'] > 0" } } # hit
  - { operation: listOrders, expect: { headers: { X-Total: null, ETag: {} } } }`,
  ));

test('another success hits what expects only the old one', () =>
  expectMarkedLines(
    answer202,
    `overrides:
  - operation: createOrder
    expect: { status: 201 } # hit
  - { operation: createOrder, expect: { status: [201, 202] } }
  - { operation: createOrder, capture: { id: $.id } }
access:
  - { as: default, operation: 'POST *', expect: 201 } # hit
  - { as: default, operation: 'POST *', expect: 2XX }`,
  ));

test('new credentials hit what names the operation, and the access table', () =>
  expectMarkedLines(
    askForKey,
    `setup: [{ operation: getOrder }] # hit
overrides:
  - { operation: getOrder, skip: true }
  - { operation: '*', headers: { A: b } }
access: [{ as: default, operation: 'GET *', expect: 2XX }] # hit`,
  ));

test('files that the job lacks stop nothing, and a script among them may read anything', () =>
  expectMarkedLines(
    drop('Customer', 'email'),
    `overrides:
  - operation: createOrder
    files: { scan: absent.png }
    scripts: { test: { file: absent.js } } # hit`,
  ));

test('overrides that cannot be read are an error with their line', async () => {
  const result = await diffOf('overrides:\n  - { operation: getOrder, bodi: {} }', removeGet);
  expect(result).toMatchObject({ code: 2, stderr: expect.stringContaining('o.yaml:2') });
});

test('no value of the overrides is reported', async () => {
  const yaml = `setup: [{ request: { method: POST, url: '/orders?key=hush', body: { note: hush } } }]`;
  const { output, report } = await diffOf(yaml, limit('NewOrder', 'note', { maxLength: 1 }));
  expect(output).toContain('Hits overrides: setup');
  expect(output + report).not.toContain('hush');
});
