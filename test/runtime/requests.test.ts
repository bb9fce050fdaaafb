import fc from 'fast-check';
import { expect, test } from 'vitest';
import { literal, stringifyJson } from '../../src/core/index.js';
import { capture, parameter, runPlan, step } from '../collection/harness.js';
import { int, named, openapi, record, text } from '../support/openapi.js';

/** Runs steps after one that captures each of `values`. */
async function withCaptured(values, steps, options) {
  const captures = Object.keys(values).map((name) => capture(name, `$.${name}`));
  const answer = ({ path }) => (path === '/give' ? { body: stringifyJson(values) } : { status: 204 });
  const run = await runPlan([step('GET /give', { captures }), ...steps], answer, options);
  return { ...run, seen: run.seen.slice(1) };
}

const partsOf = ({ bytes, headers }) =>
  new Response(bytes, { headers: { 'content-type': headers['content-type'] } }).formData();

test('writes every parameter style', async () => {
  const [list, map] = [['a', 'b,c'], { r: 1, length: 2 }];
  const cases = [
    ['path', list, {}, '/x/a,b%2Cc'],
    ['path', map, { explode: true }, '/x/r=1,length=2'],
    ['path', list, { style: 'label', explode: true }, '/x/.a.b%2Cc'],
    ['path', list, { style: 'matrix', explode: true }, '/x/;v=a;v=b%2Cc'],
    ['path', map, { style: 'matrix' }, '/x/;v=r,1,length,2'],
    ['path', 'a/b?c#d', {}, '/x/a%2Fb%3Fc%23d'],
    ['path', 0, {}, '/x/0'],
    ['query', list, {}, '/x?v=a&v=b%2Cc'],
    ['query', list, { explode: false }, '/x?v=a,b%2Cc'],
    ['query', map, {}, '/x?r=1&length=2'],
    ['query', [1, 2], { style: 'spaceDelimited', explode: false }, '/x?v=1%202'],
    ['query', [1, 2], { style: 'pipeDelimited', explode: false }, '/x?v=1%7C2'],
    ['query', { a: { b: [1] } }, { style: 'deepObject' }, '/x?v%5Ba%5D%5Bb%5D%5B0%5D=1'],
    ['query', 'a+b c&d=%41', {}, '/x?v=a%2Bb%20c%26d%3D%2541'],
    ['query', 'a/b:c&d', { allowReserved: true }, '/x?v=a/b:c%26d'],
    ['query', { a: 'b' }, { mediaType: 'application/json' }, '/x?v=%7B%22a%22%3A%22b%22%7D'],
    ['query', '', {}, '/x?v='],
  ];
  const steps = cases.map(([place, value, style], index) =>
    step(place === 'path' ? 'GET /x/{v}' : 'GET /x', {
      name: `${index}`,
      parameters: [parameter(place, 'v', value, style)],
    }),
  );
  const others = [parameter('header', 'X-List', [1, 2]), parameter('cookie', 'a', 'x;y'), parameter('cookie', 'b', 2)];
  const { seen, failed } = await runPlan([...steps, step('GET /y', { parameters: others })], undefined, {
    basePath: '//',
  });
  expect(failed).toEqual([]);
  expect(seen.pop().headers).toMatchObject({ 'x-list': '1,2', cookie: 'a=x%3By; b=2' });
  expect(seen.map(({ url }) => url)).toEqual(cases.map((one) => one[3]));
});

test('any text arrives as it is, whether it was captured or came from the spec', async () => {
  const pieces = [
    '{{',
    '}}',
    '{',
    '{{baseUrl}}',
    '{{$guid}}',
    '{{mine}}',
    '{{waybill.note}}',
    '{{$brace}}',
    ...'"\\/?#&=+%;,:<é😀 \n',
    '%41',
    '$&',
    'a',
  ];
  const random = fc.sample(fc.array(fc.constantFrom(...pieces), { minLength: 2, maxLength: 7 }), 12);
  const texts = [pieces.join(''), ...random.map((parts) => parts.join(''))];
  const uses = (name, value) => {
    const parameters = [parameter('path', 'v', value), parameter('query', 'v', value)];
    return [
      step('POST /x/{v}', { name: `${name} json`, parameters, json: { alone: value, within: `<${value}>` } }),
      step('POST /form', {
        name: `${name} form`,
        body: { mediaType: 'application/x-www-form-urlencoded', value: { v: value } },
      }),
    ];
  };
  const steps = texts.flatMap((value, index) => [
    ...uses(`captured ${index}`, `{{v${index}}}`),
    ...uses(`spec ${index}`, literal(value)),
  ]);
  const after = step('POST /after', { json: ['{{mine}}', '{{$guid}}'] });
  const values = Object.fromEntries(texts.map((value, index) => [`v${index}`, value]));
  const { seen, failed } = await withCaptured(values, [...steps, after], { variables: { mine: 'private' } });

  expect(failed).toEqual([]);
  for (const value of texts.flatMap((one) => [one, one])) {
    const [{ url, query, json }, form] = seen.splice(0, 2);
    expect(decodeURIComponent(url.slice(3).split('?')[0])).toBe(value);
    expect([...query]).toEqual([['v', value]]);
    expect(json).toEqual({ alone: value, within: `<${value}>` });
    expect([...new URLSearchParams(form.body)]).toEqual([['v', value]]);
  }
  expect(seen[0].json).toEqual(['private', expect.stringMatching(/^[\da-f-]{36}$/)]);
});

test('a captured value keeps its type, and is written for its place', async () => {
  const values = {
    big: 9007199254740993n,
    ids: [1, 2],
    on: false,
    map: { a: 1 },
    none: null,
    up: '..',
    lines: 'a\r\nX-Evil: 1;€',
    tag: '<a&b>',
  };
  const { seen, failed } = await withCaptured(values, [
    step('POST /json', {
      json: {
        big: '{{big}}',
        ids: '{{ids}}',
        on: ['{{on}}'],
        map: '{{map}}',
        none: '{{none}}',
        '{{on}}': 'id {{big}}',
      },
    }),
    step('GET /x/{a}/{b}:go', {
      parameters: [
        parameter('path', 'a', '{{up}}'),
        parameter('path', 'b', '{{big}}'),
        parameter('query', 'each', '{{ids}}'),
        parameter('query', 'all', '{{ids}}', { explode: false }),
        parameter('query', 'f', { id: '{{big}}' }, { mediaType: 'application/json' }),
        parameter('header', 'X-Ids', '{{ids}}'),
        parameter('header', 'X-Lines', '{{lines}}'),
        parameter('cookie', 'c', '{{lines}}'),
      ],
    }),
    step('POST /xml', { body: { mediaType: 'application/xml', value: '<t>{{tag}}</t>' } }),
    step('POST /text', { body: { mediaType: 'text/plain', value: 'is {{tag}}' } }),
  ]);
  expect(failed).toEqual([]);
  expect(seen[0].json).toEqual({
    big: values.big,
    ids: [1, 2],
    on: [false],
    map: { a: 1 },
    none: null,
    '{{on}}': `id ${values.big}`,
  });
  expect(seen[1].url).toBe(`/x/%2E%2E/${values.big}:go?each=1&each=2&all=1,2&f=%7B%22id%22%3A${values.big}%7D`);
  expect(seen[1].headers).toMatchObject({
    'x-ids': '1,2',
    'x-lines': 'a X-Evil: 1;%E2%82%AC',
    cookie: 'c=a%0D%0AX-Evil:%201%3B%E2%82%AC',
  });
  expect(seen.slice(2).map(({ body }) => body)).toEqual(['<t>&lt;a&amp;b&gt;</t>', 'is <a&b>']);
});

test('writes forms, uploads, XML and bodies on GET', async () => {
  const pet = { ...record({ id: { ...int, xml: { attribute: true } }, tags: { type: 'array', items: text } }) };
  const requestBody = { content: { 'application/xml': { schema: named('Pet') } } };
  const spec = openapi({ 'PUT /pets': { requestBody } }, { schemas: { Pet: pet } });
  const multipart = (value, more) => ({ body: { mediaType: 'multipart/form-data', value, ...more } });
  const encoding = { deep: { style: 'deepObject', explode: true }, csv: { style: 'form', explode: false } };
  const { seen, failed } = await withCaptured(
    { n: 7, ids: [1, 2], quote: 'a"b' },
    [
      step('POST /form', {
        body: {
          mediaType: 'application/x-www-form-urlencoded',
          encoding,
          value: { ids: '{{ids}}', csv: '{{ids}}', deep: { a: '{{n}}' }, doc: { q: '{{quote}}' } },
        },
      }),
      step('POST /fields', multipart({ ids: '{{ids}}', meta: { n: '{{n}}' } })),
      step(
        'POST /upload',
        multipart(
          { file: 'line\n{{quote}}', meta: { n: '{{n}}', q: '{{quote}}' }, ids: '{{ids}}' },
          { files: ['file'] },
        ),
      ),
      step('PUT /pets', {
        operation: 'PUT /pets',
        body: { mediaType: 'application/xml', value: { id: '{{n}}', name: 'a<b', tags: ['x', '{{n}}'] } },
      }),
      step('GET /search', { json: { q: 1 } }),
      step('PUT /blob', { body: { mediaType: 'application/octet-stream', value: 'bytes' } }),
    ],
    { spec },
  );
  expect(failed).toEqual([]);
  expect([...new URLSearchParams(seen[0].body)]).toEqual([
    ['ids', '1'],
    ['ids', '2'],
    ['csv', '1,2'],
    ['deep[a]', '7'],
    ['doc', '{"q":"a\\"b"}'],
  ]);
  expect([...(await partsOf(seen[1]))]).toEqual([
    ['ids', '1'],
    ['ids', '2'],
    ['meta', '{"n":7}'],
  ]);
  const upload = await partsOf(seen[2]);
  expect([upload.get('file').name, await upload.get('file').text()]).toEqual(['sample.txt', 'line\na"b']);
  expect([upload.get('meta'), upload.getAll('ids')]).toEqual(['{"n":7,"q":"a\\"b"}', ['1', '2']]);
  for (const { body } of [seen[1], seen[2]]) expect(body).toMatch(/name="meta"\r\nContent-Type: application\/json/);
  expect(seen[3].body.replace(/\n */g, '')).toMatch(
    /\?><Pet id="7"><name>a&lt;b<\/name><tags>x<\/tags><tags>7<\/tags><\/Pet>$/,
  );
  expect(seen[4].json).toEqual({ q: 1 });
  expect([seen[5].headers['content-type'], seen[5].body]).toEqual(['application/octet-stream', 'bytes']);
});

test("the user's variables nest, keep the type of their default, and yield to the environment", async () => {
  const variables = {
    n: 5,
    size: 1,
    list: ['{{who}}'],
    who: 'ada',
    greeting: 'hi {{who}}',
    code: 'P{{$guid}}',
    loop: '{{loop}}',
  };
  const json = {
    n: '{{n}}',
    size: '{{size}}',
    list: '{{list}}',
    greeting: '{{greeting}}',
    codes: ['{{code}}', '{{code}}'],
    zip: '{{zip}}',
  };
  const steps = [step('POST /x', { json }), step('GET /{{loop}}'), step('GET /{{constructor}}')];
  const { seen, notes } = await runPlan({ variables, folders: [{ name: 'F', steps }] }, undefined, {
    variables: { size: '9', who: 'b"ob', zip: '012' },
  });
  expect(seen).toHaveLength(1);
  const [code] = seen[0].json.codes;
  expect(code).toMatch(/^P[\da-f-]{36}$/);
  expect(seen[0].json).toEqual({ n: 5, size: 9, list: ['b"ob'], greeting: 'hi b"ob', codes: [code, code], zip: '012' });
  expect(notes.slice(1).map(({ reason }) => reason)).toEqual([
    'the variable loop is not set',
    'the variable constructor is not set',
  ]);
});

test('text that Postman cannot be kept from changing is not sent', async () => {
  const { seen, notes } = await withCaptured({ odd: '{{constructor}}' }, [step('POST /x', { json: '{{odd}}' })]);
  expect([seen, notes[1].outcome]).toEqual([[], 'blocked']);
});

test('a URL may be absolute, or be a captured Location', async () => {
  const answer = () => ({ status: 302, headers: { location: '/v1/jobs/1?full=a%20b' } });
  const captures = [{ variable: 'next', from: [{ header: 'Location' }] }];
  const steps = [step('GET /start?a={{word}}', { captures }), step('GET {{next}}'), step('GET {{baseUrl}}/end/')];
  const { seen, failed } = await runPlan(steps, answer, { basePath: '/v1', variables: { word: 'x&y' } });
  expect(failed).toEqual([]);
  expect(seen.map(({ url }) => url)).toEqual(['/v1/start?a=x%26y', '/v1/jobs/1?full=a%20b', '/v1/end/']);
});
