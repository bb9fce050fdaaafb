import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { createValidator } from '../../src/schema/index.js';
import { int, json, named, record, text } from '../support/openapi.js';
import { pactOf } from '../support/pacts.js';
import { answer202, askForKey, demand, detailsOf, diffWith, drop, limit } from './impact-support.js';

const read = (body, path = '/orders/1', response = {}) => ({
  request: { method: 'GET', path },
  response: { status: 200, body, ...response },
});
const post = (body, { path = '/orders', status = 201, ...more } = {}) => ({
  request: { method: 'POST', path, body, ...more },
  response: { status },
});
const list = (query) => ({ request: { method: 'GET', path: '/orders', query }, response: { status: 200 } });
const described = (interactions) => Object.entries(interactions).map(([description, one]) => ({ description, ...one }));

/** The descriptions of the interactions that an edit hits. */
async function hitBy(edit, interactions, { prepare, version } = {}) {
  const files = { 'web.json': pactOf(described(interactions), { version }) };
  return detailsOf(await diffWith(files, ['--pact', 'web.json'], edit, prepare));
}

test('a hit has the consumer, the interaction and its line', async () => {
  const files = { 'pacts/web.json': pactOf(described({ 'an order': read({ customer: { email: 'a' } }) })) };
  const { stdout } = await diffWith(files, ['--pact', 'pacts'], drop('Customer', 'email'));
  expect(stdout).toContain('Hits consumers: Web ("an order", pacts/web.json:9)');
});

describe('a reply', () => {
  test('a removed field hits those who read it, and not those who read its namesake', async () => {
    const hit = await hitBy(drop('Customer', 'name'), {
      order: read({ name: 'a', customer: { email: 'b' } }),
      customer: read({ customer: { name: 'a' } }),
      'in a list': read([{ payer: { name: 'a' } }], '/orders'),
      recursive: read({ parent: { parent: { customer: { name: 'a' } } } }),
      nothing: read(),
    });
    expect(hit).toEqual(['customer', 'in a list', 'recursive']);
  });

  test('a field is found in the values of a map', async () => {
    const hit = await hitBy(drop('Line', 'qty'), {
      value: read({ byDepot: { north: { qty: 1 } } }),
      key: read({ byDepot: { qty: { sku: 'a' } } }),
    });
    expect(hit).toEqual(['value']);
  });

  test('a schema that is replaced for one field hits nobody who reads it through another', async () => {
    const edit = (schemas) => {
      schemas.Payer = record({ 'name?': text });
      schemas.Order.allOf[1].properties.payer = named('Payer');
    };
    const hit = await hitBy(edit, {
      payer: read({ payer: { email: 'a' } }),
      customer: read({ customer: { email: 'a' } }),
    });
    expect(hit).toEqual(['payer']);
  });

  test('a field of one alternative hits those whose reply may be that alternative', async () => {
    const adds = (body) => ({ ...post(undefined, { path: '/pets' }), response: { status: 201, body } });
    const hit = await hitBy(limit('Dog', 'name', { nullable: true }), {
      dog: adds({ kind: 'dog', name: 'a' }),
      cat: adds({ kind: 'cat', name: 'a' }),
      'has lives': adds({ lives: 1, name: 'a' }),
      either: adds({ name: 'a' }),
    });
    expect(hit).toEqual(['dog', 'either']);
  });

  test('a change of an error hits those who expect that error', async () => {
    const hit = await hitBy(drop('Problem', 'message'), {
      missing: read({ message: 'a' }, '/orders/0', { status: 404 }),
      found: read({ message: 'a' }),
    });
    expect(hit).toEqual(['missing']);
  });

  test('a removed header hits those who expect it', async () => {
    const hit = await hitBy((_, paths) => delete paths['/orders'].get.responses[200].headers, {
      counts: read([], '/orders', { headers: { 'x-total': '1' } }),
      lists: read([], '/orders'),
    });
    expect(hit).toEqual(['counts']);
  });

  test('a removed media type hits those who get it', async () => {
    const contentOf = (paths) => paths['/orders'].get.responses[200].content;
    const prepare = (_, paths) => (contentOf(paths)['text/csv'] = {});
    const interactions = {
      csv: read('a', '/orders', { headers: { 'Content-Type': 'text/csv' } }),
      json: read([], '/orders'),
    };
    expect(await hitBy((_, paths) => delete contentOf(paths)['text/csv'], interactions, { prepare })).toEqual(['csv']);
  });

  test('another success hits those who take only the old one', async () => {
    const matchingRules = { status: { matchers: [{ match: 'statusCode', status: 'success' }] } };
    const hit = await hitBy(answer202, {
      created: post({}),
      refused: post({}, { status: 422 }),
      'under $': { ...post({}), response: { status: 201, matchingRules: { status: { $: matchingRules.status } } } },
      'any success': { ...post({}), response: { status: 201, matchingRules } },
    });
    expect(hit).toEqual(['created']);
  });
});

describe('a request', () => {
  test('a tighter bound hits the values that no longer fit', async () => {
    const hit = await hitBy(limit('Line', 'qty', { maximum: 5 }), {
      few: post({ lines: [{ qty: 5 }] }),
      many: post({ lines: [{ qty: 1 }, { qty: 6 }] }),
      none: post({}),
      'meant to be invalid': post({ lines: [{ qty: 6 }] }, { status: 422 }),
    });
    expect(hit).toEqual(['many']);
  });

  test('each of two bounds of one field hits its own', async () => {
    const files = {
      'web.json': pactOf(
        described({ long: post({ note: 'abcd' }), odd: post({ note: '1' }), both: post({ note: '1234' }) }),
      ),
    };
    const { changes } = await diffWith(
      files,
      ['--pact', 'web.json'],
      limit('NewOrder', 'note', { maxLength: 3, pattern: '^a' }),
    );
    const hits = Object.fromEntries(changes.map((change) => [change.keyword, detailsOf({ changes: [change] })]));
    expect(hits).toEqual({ maxLength: ['long', 'both'], pattern: ['odd', 'both'] });
  });

  test.each([
    ['2.0.0', { '$.body.note': { match: 'type' } }],
    ['3.0.0', { body: { '$.note': { matchers: [{ match: 'type' }] } } }],
    ['3.0.0', { body: { $: { matchers: [{ match: 'type' }] } } }],
  ])('in version %s, a value under the matcher %j may be any', async (version, matchingRules) => {
    const interactions = { like: post({ note: 'a' }, { matchingRules }), fixed: post({ note: 'a' }) };
    expect(await hitBy(limit('NewOrder', 'note', { maxLength: 3 }), interactions, { version })).toEqual(['like']);
  });

  test('version 4 has its bodies read', async () => {
    const sends = (note) => ({
      type: 'Synchronous/HTTP',
      ...post({ content: { note }, contentType: 'application/json' }),
    });
    const interactions = { long: sends('abcd'), short: sends('a'), event: { type: 'Asynchronous/Messages' } };
    expect(await hitBy(limit('NewOrder', 'note', { maxLength: 3 }), interactions, { version: '4.0' })).toEqual([
      'long',
    ]);
  });

  test('a new required field hits those who send its object without it', async () => {
    const hit = await hitBy(demand('Line', 'unit'), {
      without: post({ lines: [{ qty: 1 }] }),
      with: post({ lines: [{ unit: 'kg' }] }),
      'no line': post({}),
    });
    expect(hit).toEqual(['without']);
  });

  test('a field that leaves requests and replies hits those who send it', async () => {
    const hit = await hitBy(drop('Line', 'qty'), {
      qty: post({ lines: [{ qty: 1 }] }),
      sku: post({ lines: [{ sku: 'a' }] }),
    });
    expect(hit).toEqual(['qty']);
  });

  test('a removed alternative hits those who send it', async () => {
    const prepare = (schemas) => {
      schemas.Fish = record({ fins: int });
      schemas.Pet.oneOf.push(named('Fish'));
    };
    const interactions = {
      fish: post({ fins: 2 }, { path: '/pets' }),
      cat: post({ kind: 'cat', name: 'a' }, { path: '/pets' }),
    };
    expect(await hitBy((schemas) => schemas.Pet.oneOf.pop(), interactions, { prepare })).toEqual(['fish']);
  });

  test("a subtype's field hits those whose tag names that subtype", async () => {
    const prepare = (schemas) => {
      schemas.Pet = { ...record({ kind: text }), discriminator: { propertyName: 'kind' } };
      for (const name of ['Cat', 'Dog']) schemas[name] = { allOf: [named('Pet'), record({ 'age?': int })] };
    };
    const edit = (schemas) => (schemas.Dog.allOf[1].properties.age = { ...int, maximum: 5 });
    const adds = (kind) => post({ kind, age: 9 }, { path: '/pets' });
    expect(await hitBy(edit, { cat: adds('Cat'), dog: adds('Dog') }, { prepare })).toEqual(['dog']);
  });

  test.each([
    ['enum', { note: { type: 'string', enum: ['a'] } }, { note: 'a' }, { note: 'b' }],
    ['format', { note: { type: 'string', format: 'date' } }, { note: '2020-01-01' }, { note: 'b' }],
    ['not', { note: { type: 'string', not: { pattern: 'b' } } }, { note: 'a' }, { note: 'b' }],
    ['maxItems', { tags: { type: 'array', maxItems: 1 } }, { tags: [1] }, { tags: [1, 2] }],
    ['uniqueItems', { tags: { type: 'array', uniqueItems: true } }, { tags: [1, 2] }, { tags: [1, 1] }],
    ['contains', { tags: { type: 'array', contains: int } }, { tags: [1, 'a'] }, { tags: ['a'] }],
    [
      'propertyNames',
      { more: { type: 'object', propertyNames: { maxLength: 1 } } },
      { more: { a: 1 } },
      { more: { ab: 1 } },
    ],
    [
      'dependentRequired',
      { more: { type: 'object', dependentRequired: { a: ['b'] } } },
      { more: { b: 1 } },
      { more: { a: 1 } },
    ],
    [
      'additionalProperties',
      { more: { type: 'object', additionalProperties: int } },
      { more: { a: 1 } },
      { more: { a: 'b' } },
    ],
    ['readOnly', { note: { ...text, readOnly: true } }, {}, { note: 'a' }],
  ])('a new %s hits the value that breaks it', async (_, fields, fitting, breaking) => {
    const prepare = (schemas, _paths, spec) => {
      spec.openapi = '3.1.0';
      schemas.NewOrder = record({ 'note?': text, 'tags?': { type: 'array' }, 'more?': { type: 'object' } });
    };
    const edit = (schemas) => Object.assign(schemas.NewOrder.properties, fields);
    expect(await hitBy(edit, { fits: post(fitting), breaks: post(breaking) }, { prepare })).toEqual(['breaks']);
  });

  test('a closed object hits those who send another field', async () => {
    const hit = await hitBy((schemas) => (schemas.NewOrder.additionalProperties = false), {
      extra: post({ gift: true }),
      declared: post({ note: 'a' }),
    });
    expect(hit).toEqual(['extra']);
  });

  const LISTS = { small: list({ limit: ['5'] }), large: list('limit=80'), none: list(), shop: list('limit=5&shop=1') };
  const parametersOf = (paths) => paths['/orders'].get.parameters;
  test.each([
    ['a tighter parameter', (_, paths) => (parametersOf(paths)[0].schema.maximum = 50), ['large']],
    ['another default', (_, paths) => (parametersOf(paths)[0].schema.default = 20), ['none']],
    ['a removed parameter', (_, paths) => parametersOf(paths).pop(), ['small', 'large', 'shop']],
    [
      'a new required parameter',
      (_, paths) => parametersOf(paths).push({ in: 'query', name: 'shop', required: true, schema: int }),
      ['small', 'large', 'none'],
    ],
  ])('%s hits whom it concerns', async (_, edit, hit) => {
    expect(await hitBy(edit, LISTS)).toEqual(hit);
  });

  test('a parameter that becomes a number hits only the texts that are none', async () => {
    const prepare = (_, paths) => (parametersOf(paths)[0].schema = text);
    const edit = (_, paths) => (parametersOf(paths)[0].schema = int);
    expect(await hitBy(edit, { digits: list('limit=5'), word: list('limit=all') }, { prepare })).toEqual(['word']);
  });

  test('a value is named exactly when the new schema refuses it', async () => {
    const leaves = [
      ...[{}, { maxLength: 1 }, { minLength: 2 }, { enum: ['a', 'b'] }, { enum: ['b'] }, { nullable: true }].map(
        (more) => ({ ...text, ...more }),
      ),
      ...[{}, { minimum: 1 }, { maximum: 1 }, { multipleOf: 2 }, { type: 'number' }].map((more) => ({
        ...int,
        ...more,
      })),
      { anyOf: [text, int] },
      {},
    ];
    const wrappers = [
      [(leaf) => leaf, (value) => value],
      [(leaf) => ({ type: 'array', items: leaf }), (value) => [value]],
      [(leaf) => ({ type: 'object', additionalProperties: leaf }), (value) => ({ any: value })],
      [(leaf) => ({ allOf: [record({ 'b?': int }), record({ a: leaf })] }), (value) => ({ a: value })],
      [(leaf) => ({ oneOf: [record({ a: leaf }), { type: 'boolean' }] }), (value) => ({ a: value })],
    ];
    const fits = (schema) => (value) => createValidator({}).validate(value, schema, 'request').length === 0;
    const leaf = fc.constantFrom(...leaves);
    const property = fc.asyncProperty(
      leaf,
      leaf,
      fc.array(fc.constantFrom(...wrappers), { maxLength: 3 }),
      async (old, now, way) => {
        const wrap = (inner, side) => way.reduce((all, wrapper) => wrapper[side](all), inner);
        const sending = (schema) => (_, paths) =>
          (paths['/pets'].post.requestBody = json(record({ x: wrap(schema, 0) })));
        const values = ['', 'a', 'b', 'abc', 0, 1, 2, 1.5].filter(fits(old));
        const sent = values.map((value) => [JSON.stringify(value), post({ x: wrap(value, 1) }, { path: '/pets' })]);
        const hit = await hitBy(sending(now), Object.fromEntries(sent), { prepare: sending(old) });
        expect(hit.sort()).toEqual(
          values
            .filter((value) => !fits(now)(value))
            .map((value) => JSON.stringify(value))
            .sort(),
        );
      },
    );
    await fc.assert(property, { seed: 16, numRuns: 100 });
  });
});

describe('an operation', () => {
  const CALLS = {
    plain: read(),
    based: read({}, '/v1/orders/2'),
    list: list(),
    anonymous: read({}, '/orders/1', { status: 401 }),
  };

  test('its removal hits all who call it, with the base path or without', async () => {
    expect(await hitBy((_, paths) => delete paths['/orders/{id}'].get, CALLS)).toEqual(['plain', 'based', 'anonymous']);
  });

  test('new credentials hit those who expect to be let in', async () => {
    expect(await hitBy(askForKey, CALLS)).toEqual(['plain', 'based']);
  });

  test('another operationId hits no consumer', async () => {
    expect(await hitBy((_, paths) => (paths['/orders/{id}'].get.operationId = 'show'), CALLS)).toEqual([]);
  });

  test("another provider's pact is not hit through a route that it shares", async () => {
    const theirs = described({ shared: read(), own: read({}, '/invoices'), more: read({}, '/taxes') });
    const files = {
      'pacts/a.json': pactOf(theirs, { provider: 'Billing' }),
      'pacts/b.json': pactOf(described({ ours: read() })),
    };
    expect(detailsOf(await diffWith(files, ['--pact', 'pacts'], askForKey))).toEqual(['ours']);
  });

  test('a pact that calls none gets a warning', async () => {
    const files = { 'web.json': pactOf(described({ order: read({}, '/gateway/orders/1') })) };
    const { stderr } = await diffWith(files, ['--pact', 'web.json'], askForKey);
    expect(stderr).toMatch(/web\.json: No request of Web .* \[consumer-not-matched\]/);
  });
});

test('a file that is no pact is an error', async () => {
  const result = await diffWith({ 'web.json': {} }, ['--pact', 'web.json'], askForKey);
  expect(result).toMatchObject({ code: 2, stderr: expect.stringContaining('[not-a-pact]') });
});

test('with no break, no pact is read', async () => {
  const { code } = await diffWith({}, ['--pact', 'absent.json'], limit('NewOrder', 'note', { nullable: true }));
  expect(code).toBe(0);
});
