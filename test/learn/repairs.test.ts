// What is learned on one server must serve another at the first try.
import { expect, test } from 'vitest';
import { inPath, integer, json, needsWidth, no, object, startWorkshop, text, workshopProject } from './workshop.js';

const withField = (name, schema = text) => object({ name: text, [name]: schema }, ['name', name]);
const unless = (isRight, refusal) => (request, state) => !isRight(request.json ?? {}, request, state) && refusal;
const rule = (operation, rest) => expect.objectContaining({ operation, ...rest });
const hasSupplier = (code, { suppliers }) => suppliers.some((one) => one.code === code);
const supplierCapture = rule('listSuppliers', { capture: { supplierCode: '$[0].code' } });
const below = (name, operation) => ({ [`/benches/{id}/${name}`]: { parameters: [inPath('id')], ...operation } });
const ok = { responses: { 200: { description: '' } } };

const CASES = {
  'fields that are demanded in turn': {
    refuse: (request) => needsWidth(request) || (request.json.height === undefined && no('Es fehlt: height')),
    rules: [rule('addBench', { body: { '$.height': 1, '$.width': 1 } })],
  },
  'a field that is named in a language without spaces': {
    refuse: unless(({ width }) => width, no('字段width是必填项')),
    rules: [rule('addBench', { body: { '$.width': 1 } })],
  },
  'a field that is named in a reply of an unusual shape': {
    refuse: unless(({ height }) => height, { status: 422, json: { fehler: { art: 'pflicht', feld: 'Height' } } }),
    rules: [rule('addBench', { body: { '$.height': 1 } })],
  },
  'a field inside a part that was not sent': {
    input: object({ name: text, vice: object({ jaw: integer, brand: text }) }, ['name']),
    refuse: unless(({ vice }) => vice?.jaw, {
      status: 422,
      json: { detail: [{ loc: ['body', 'vice', 'jaw'], msg: 'Field required' }] },
    }),
    rules: [rule('addBench', { body: { '$.vice.jaw': 1 } })],
  },
  'a field that the spec lacks': {
    refuse: unless(({ top_finish }) => top_finish, { status: 422, json: { errors: { top_finish: ['is blank'] } } }),
    rules: [rule('addBench', { body: { '$.top_finish': 'example' } })],
  },
  'a header that the spec lacks': {
    refuse: unless((_, { headers }) => headers['x-shop-floor'], no('The X-Shop-Floor header is missing')),
    rules: [rule('addBench', { headers: { 'X-Shop-Floor': 'example' } })],
  },
  'a value from a list without quotes': {
    input: withField('wood'),
    refuse: unless(({ wood }) => wood === 'ash', no('wood doit être parmi : elm, ash ou yew')),
    rules: [rule('addBench', { body: { '$.wood': 'ash' } })],
  },
  'a value from a list in the JSON': {
    input: withField('wood'),
    refuse: unless(({ wood }) => wood === 'elm', { status: 400, json: { param: 'wood', allowed: ['elm', 'ash'] } }),
    rules: [rule('addBench', { body: { '$.wood': 'elm' } })],
  },
  'a value that only the description gives': {
    input: withField('wood', { ...text, description: 'Either "elm" or "ash".' }),
    refuse: unless(({ wood }) => wood === 'ash', no('Bad wood')),
    rules: [rule('addBench', { body: { '$.wood': 'ash' } })],
  },
  'a bound that is itself outside': {
    input: withField('width', integer),
    refuse: unless(({ width }) => width > 40, no('width > 40')),
    rules: [rule('addBench', { body: { '$.width': 41 } })],
  },
  'a length, of a name that stays unique': {
    refuse: unless(({ name }) => name.length >= 20, no('name needs 20 characters or more')),
    rules: [rule('addBench', { body: { '$.name': 'examplexxxxxxx{{$unique}}' } })],
  },
  'a pattern': {
    input: withField('bay'),
    refuse: unless(({ bay }) => /^[A-Z]\d\d$/.test(bay), no('bay must match ^[A-Z]\\d\\d$')),
    rules: [rule('addBench', { body: { '$.bay': expect.stringMatching(/^[A-Z]\d\d$/) } })],
  },
  'a format': {
    input: withField('keeper'),
    refuse: (request) => !request.json.keeper?.includes('@') && no(`"${request.json.keeper}" ist keine E-Mail-Adresse`),
    rules: [rule('addBench', { body: { '$.keeper': 'user@example.com' } })],
  },
  'a layout of a date': {
    input: withField('built'),
    refuse: unless(({ built }) => /^\d\d\.\d\d\.\d{4}$/.test(built), no('built: use DD.MM.YYYY')),
    rules: [rule('addBench', { body: { '$.built': '15.01.2030' } })],
  },
  'a media type': {
    refuse: unless(
      (_, { headers }) => headers['content-type'] === 'application/vnd.bench+json',
      no('Send application/vnd.bench+json', 415),
    ),
    rules: [rule('addBench', { headers: { 'Content-Type': 'application/vnd.bench+json' } })],
  },
  'one optional value of several, with no hint': {
    input: object({ name: text, clone: { ...text, example: 'b-1' }, wood: { ...text, example: 'elm' } }, ['name']),
    refuse: unless(({ clone }) => clone === undefined, no('Oops', 500)),
    rules: [rule('addBench', { remove: ['$.clone'] })],
  },
  'one missing value of several, with no hint': {
    refuse: unless(({ height }) => height, no('Bad request')),
    rules: [rule('addBench', { body: { '$.height': 1 } })],
  },
  'another value of an enum, with no hint': {
    input: withField('wood', { ...text, enum: ['elm', 'ash', 'yew'] }),
    refuse: unless(({ wood }) => wood === 'yew', no('Bad request')),
    rules: [rule('addBench', { body: { '$.wood': 'yew' } })],
  },
  'another branch, with no hint': {
    input: {
      oneOf: [
        object({ name: text, legs: integer }, ['name', 'legs']),
        object({ name: text, wall: text }, ['name', 'wall']),
      ],
    },
    refuse: unless(({ wall, legs }) => wall && !legs, no('Bad request')),
    rules: [rule('addBench', { body: { '$.wall': 'example' }, remove: ['$.legs'] })],
  },
  'another branch, where the refusal names what each one lacks': {
    input: withField('mount', { anyOf: ['wall', 'legs', 'chain'].map((name) => object({ [name]: text }, [name])) }),
    refuse: ({ json: { mount } }) =>
      Object.keys(mount).join() !== 'legs' && {
        status: 422,
        json: { detail: ['legs', 'chain'].map((name) => ({ loc: ['body', 'mount', name], msg: 'Field required' })) },
      },
    rules: [rule('addBench', { body: { '$.mount.legs': 'example' }, remove: ['$.mount.wall'] })],
  },
  'a value that only an undescribed reply holds': {
    input: withField('source'),
    refuse: (request, state) =>
      !hasSupplier(request.json.source, state) && no(`Kein Lieferant: ${request.json.source}`),
    rules: [supplierCapture, rule('addBench', { body: { '$.source': '{{supplierCode}}' } })],
  },
  'an id that the refusal offers, as a capture': {
    input: withField('source'),
    refuse: (request, state) =>
      !hasSupplier(request.json.source, state) && no(`source: try '${state.suppliers[0].code}'`),
    rules: [supplierCapture, rule('addBench', { body: { '$.source': '{{supplierCode}}' } })],
  },
  'an id in the path of a read': {
    paths: { '/prices/{vendor}': { parameters: [inPath('vendor')], get: { operationId: 'getPrices', ...ok } } },
    first: ({ path }, state) =>
      path.startsWith('/prices/') && (hasSupplier(path.slice(8), state) ? { json: [] } : no('Unknown supplier', 404)),
    rules: [supplierCapture, rule('getPrices', { path: { vendor: '{{supplierCode}}' } })],
  },
  'an option of the create that a read depends on': {
    input: object(
      { name: text, folding: { type: 'boolean' }, stocked: { type: 'boolean' }, wheels: { type: 'boolean' } },
      ['name'],
    ),
    paths: below('tools', { get: { operationId: 'listTools', ...ok } }),
    first: ({ path }, { bench }) => path.endsWith('/tools') && !bench?.stocked && no('The bench is bare', 409),
    rules: [rule('addBench', { body: { '$.stocked': true } })],
  },
  'a request that a repaired create unblocks': {
    paths: below('height', {
      put: { operationId: 'raise', requestBody: json(object({ unit: text }, ['unit'])), ...ok },
    }),
    refuse: needsWidth,
    first: ({ method, json: body }) => method === 'PUT' && body.unit !== 'cm' && no('unit is "cm" or "in"'),
    rules: [rule('addBench', { body: { '$.width': 1 } }), rule('raise', { body: { '$.unit': 'cm' } })],
  },
  'a body that must repeat its path': {
    paths: {
      '/benches/{bench}/clamp': {
        parameters: [inPath('bench')],
        put: { operationId: 'clamp', requestBody: json(object({ bench: text, force: integer })), ...ok },
      },
    },
    first: ({ method, path, json: body }) => method === 'PUT' && body.bench !== path.split('/')[2] && no('Nope'),
    rules: [rule('addBench', { capture: { benchId: '$.id' } }), rule('clamp', { body: { '$.bench': '{{benchId}}' } })],
  },
  'a word from a list that the refusal names, after a 403': {
    input: withField('coat'),
    paths: { '/config': { get: { operationId: 'getConfig', ...ok } } },
    first: ({ path }) => path === '/config' && { json: { theme: 'dark', allowed_finishes: ['wax', 'oil'] } },
    refuse: (request) => request.json.coat !== 'wax' && no(`'${request.json.coat}' is not an allowed finish`, 403),
    rules: [
      rule('addBench', { body: { '$.coat': '{{configAllowedFinish}}' } }),
      rule('getConfig', { capture: { configAllowedFinish: '$.allowed_finishes[0]' } }),
    ],
  },
  'a delete, with the records that its tries have left': {
    first: ({ method, query }) => method === 'DELETE' && !query.has('reason_code') && no('reason_code is missing'),
    rules: [rule('removeBench', { query: { reason_code: 'example' } })],
  },
};

test.each(Object.entries(CASES))('learns %s', async (_, { rules, refuse, first, ...shape }) => {
  const project = workshopProject(shape);
  const [taught, other] = [await startWorkshop({ refuse, first }), await startWorkshop({ refuse, first })];
  await project.learn(taught);
  const { code } = await project.run(other);

  expect(project.rules()).toEqual(rules);
  expect(other.refused).toEqual([]);
  expect(code).toBe(0);
  expect(taught.ids()).toEqual(['old']);
  expect(other.ids()).toEqual(['old']);
});

test('what is borrowed works in stock Newman', async () => {
  const { rules: _, refuse, ...shape } = CASES['a value that only an undescribed reply holds'];
  const project = workshopProject(shape);
  await project.learn(await startWorkshop({ refuse }));
  await project.waybill(['build', '--spec', 'api.json', '--overrides', 'learned.yaml', '--out', 'built.json']);
  const other = await startWorkshop({ refuse });

  expect(await project.runInNewman('built.json', { baseUrl: other.url })).toEqual({ code: 0, output: '' });
});

test('a value that a second create may not repeat is made unique', async () => {
  const project = workshopProject({ input: withField('plate', { ...text, example: 'north' }) });
  const plates = new Set(['north']);
  const refuse = ({ json: { plate } }) => (plates.has(plate) ? no('Conflict', 409) : void plates.add(plate));
  await project.learn(await startWorkshop({ refuse }));

  expect(project.rules()).toEqual([rule('addBench', { body: { '$.plate': 'north{{$unique}}' } })]);
});

test.each([404, 204])(
  'an id at an undescribed place serves the clean-up, where a wrong one gets %i',
  async (status) => {
    const project = workshopProject({ create: { responses: { 201: { description: '' } } } });
    function first({ method, json: body }, { add, bench }) {
      if (method === 'DELETE') return !bench && { status };
      return method === 'POST' && { status: 201, json: { made: { bench_uid: add(body).json.id, name: body.name } } };
    }
    const [taught, other] = [await startWorkshop({ first }), await startWorkshop({ first })];
    await project.learn(taught);
    const { code } = await project.run(other);

    expect(code).toBe(0);
    expect(other.refused).toEqual([]);
    expect(taught.ids()).toEqual(['old']);
    expect(other.ids()).toEqual(['old']);
  },
);

test('a record is addressed by the server’s spelling of its name', async () => {
  const project = workshopProject({ input: object({ name: { ...text, example: 'Big Bench' } }, ['name']) });
  function first({ method, json: body }, { benches }) {
    if (method !== 'POST') return undefined;
    const slug = body.name.toLowerCase().replaceAll(/\W/g, '_');
    benches.set(slug, body);
    return { status: 201, json: { id: `n${benches.size}`, name: body.name, web_part: slug } };
  }
  const [taught, other] = [await startWorkshop({ first }), await startWorkshop({ first })];
  await project.learn(taught);
  await project.run(other);

  expect(project.rules()).toContainEqual(rule('addBench', { capture: { benchWebPart: '$.web_part' } }));
  expect(other.refused).toEqual([]);
  expect(other.ids()).toEqual(['old']);
});

test('inside a record of the run, a name that was made unique may turn out to be a reference', async () => {
  const code = { ...text, description: 'The supplier to hire from' };
  const made = { responses: { 201: json(object({ code: text })) } };
  const paths = {
    ...below('hires', { post: { operationId: 'hire', requestBody: json(object({ code }, ['code'])), ...made } }),
    '/benches/{id}/hires/{code}': { parameters: [inPath('id'), inPath('code')], delete: ok },
  };
  function first({ method, path, json: body }, state) {
    if (!path.includes('/hires')) return undefined;
    if (method === 'DELETE') return { json: {} };
    return hasSupplier(body.code, state) ? { status: 201, json: body } : no('Not found', 404);
  }
  const project = workshopProject({ paths });
  await project.learn(await startWorkshop({ first }));

  expect(project.rules()).toEqual([supplierCapture, rule('hire', { body: { '$.code': '{{supplierCode}}' } })]);
});

test.each([
  ['a made-up text', [], { drift: { '$.drawer_name': 'required' } }],
  ['the name of a shared record', ['drawer_name'], {}],
])('%s that only one record may have gives way to a unique one', async (_, required, drift) => {
  const made = (input) => ({ requestBody: json(input), responses: { 201: json(object({ id: text, name: text })) } });
  const removed = (...names) => ({ parameters: names.map(inPath), delete: ok });
  const hire = made(object({ name: text, drawer_name: text }, ['name', ...required]));
  const paths = {
    ...below('drawers', { post: made(object({ name: text }, ['name'])) }),
    '/benches/{id}/drawers/{name}': removed('id', 'name'),
    ...below('hires', { post: { operationId: 'hire', ...hire } }),
    '/benches/{id}/hires/{hireId}': removed('id', 'hireId'),
    '/benches/{id}/hires/{hireId}/bills': { parameters: ['id', 'hireId'].map(inPath), post: made(object({})) },
    '/benches/{id}/hires/{hireId}/bills/{billId}': removed('id', 'hireId', 'billId'),
  };
  function first({ method, path, json: body }, { bench }) {
    if (!/drawers|hires/.test(path)) return undefined;
    if (method !== 'POST') return { json: {} };
    const created = { status: 201, json: { id: body.name ?? 'b', name: body.name } };
    if (!path.endsWith('/hires')) return created;
    if (!body.drawer_name) return no('drawer_name is missing');
    if (bench[body.drawer_name]) return no('No', 403);
    bench[body.drawer_name] = true;
    return created;
  }
  const project = workshopProject({ paths });
  await project.learn(await startWorkshop({ first }));

  expect(project.rules()).toEqual([{ operation: 'hire', body: { '$.drawer_name': 'example{{$unique}}' }, ...drift }]);
});

test('a write borrows a name that the run has made, though its parent has one of the same shape', async () => {
  const made = {
    requestBody: json(object({ name: text }, ['name'])),
    responses: { 201: json(object({ name: text })) },
  };
  const paths = {
    ...below('drawers', { post: { operationId: 'addDrawer', ...made } }),
    '/benches/{id}/drawers/{name}': { parameters: ['id', 'name'].map(inPath), delete: ok },
    ...below('top', { put: { operationId: 'setTop', requestBody: json(object({ over: text }, ['over'])), ...ok } }),
  };
  const drawers = new Set();
  function first({ method, path, json: body }, { benches }) {
    if (method === 'PUT') return !drawers.has(body.over) && no('"over" is not a drawer');
    if (method !== 'POST') return path.includes('/drawers') && { json: {} };
    if (path === '/benches') benches.set(body.name, body);
    else drawers.add(body.name);
    return { status: 201, json: path === '/benches' ? { id: body.name } : body };
  }
  const project = workshopProject({ paths });
  await project.learn(await startWorkshop({ first }));

  expect(project.rules()).toContainEqual(rule('addDrawer', { capture: { drawerName: '$.name' } }));
});

test('blind tries leave some for a value that a later repair brings', async () => {
  const fields = Object.fromEntries([...'abcdefgh'].map((name) => [name, { ...text, enum: ['p', 'q', 'r', 's'] }]));
  const input = object({ name: text, stock: text, ...fields }, ['name', 'stock', ...Object.keys(fields)]);
  const year = { in: 'query', name: 'year', schema: integer };
  const paths = { '/timber': { get: { operationId: 'listTimber', parameters: [year], ...ok } } };
  const first = ({ path, query }) =>
    path === '/timber' && (query.has('year') ? { json: [{ stock: 'oak-7' }] } : no('year is missing'));
  const refuse = unless(({ stock }) => stock === 'oak-7', no('Bad stock'));
  const project = workshopProject({ input, paths });
  await project.learn(await startWorkshop({ first, refuse }));

  expect(project.rules()).toContainEqual(rule('addBench', { body: { '$.stock': '{{timberStock}}' } }));
});

test('a repair that breaks another test is not kept', async () => {
  const paths = {
    ...below('tilt', { post: { operationId: 'tilt', requestBody: json(object({ angle: integer })), ...ok } }),
    ...below('view', { get: { operationId: 'view', ...ok } }),
  };
  function first({ path, json: body }, { bench }) {
    if (path.endsWith('/view') && bench?.isTilted) return no('Tilted', 409);
    if (!path.endsWith('/tilt')) return undefined;
    return body.angle >= 1000 ? { json: Object.assign(bench, { isTilted: true }) } : no('angle must be at least 1000');
  }
  const project = workshopProject({ paths });
  await project.learn(await startWorkshop({ first }));

  expect(project.rules()).toEqual([]);
});
