import fc from 'fast-check';
import { expect, test } from 'vitest';
import { inPath, json, needsWidth, no, object, startWorkshop, text, workshopProject } from './workshop.js';

const done = { responses: { 204: { description: '' } } };
const accepting = (route, answer) => (request, state) =>
  `${request.method} ${request.path}`.startsWith(route) && answer(request, state);

test.each([[[]], [['--disposable']]])('a borrowed id is never written to, with %j', async (flags) => {
  const paths = {
    '/contracts/{supplierCode}': {
      parameters: [inPath('supplierCode')],
      delete: { operationId: 'endContract', ...done },
    },
    '/notices': {
      post: { operationId: 'notify', requestBody: json(object({ supplier: text }, ['supplier'])), ...done },
    },
  };
  const project = workshopProject(
    { paths },
    { 'own.yaml': 'overrides: [{ operation: [endContract, notify], case: 1 }]' },
  );
  const server = await startWorkshop({
    first: ({ path }) => /^\/(contracts|notices)/.test(path) && no('No supplier has that code', 404),
  });
  await project.learn(server, '--overrides', 'own.yaml', ...flags);
  const writes = server.seen.filter(({ method }) => method !== 'GET').map(({ url, body }) => url + body);

  expect(writes.filter((write) => write.includes('/notices'))).not.toEqual([]);
  expect(writes.filter((write) => write.includes(server.suppliers[0].code) && !write.includes('/contracts'))).toEqual(
    [],
  );
  expect(project.read('learned.yaml')).not.toContain('capture');
});

test('a try of another key loses no record, though the server answers 2xx to any delete', async () => {
  function first({ method, path, json: body }, { add, benches }) {
    if (method === 'POST') return { status: 201, json: { ...add(body).json, name: body.name } };
    if (method === 'GET') return path.startsWith('/benches/') && no('Not found', 404);
    benches.delete(path.split('/')[2]);
    return { status: 204 };
  }
  const server = await startWorkshop({ first });
  await workshopProject().learn(server);

  expect(server.routes()).toContainEqual(expect.stringMatching(/^GET \/benches\/example/));
  expect(server.ids()).toEqual(['old']);
});

test('a name of the run that a list shows first is not borrowed for a write', async () => {
  const paths = {
    '/names': { get: { responses: { 200: { description: '' } } } },
    '/labels': { post: { operationId: 'label', requestBody: json(object({ tag: text }, ['tag'])), ...done } },
  };
  const server = await startWorkshop({
    first({ path, json: body }, { benches }) {
      const names = server.sent('POST').flatMap((one) => one.json.name ?? []);
      if (path === '/names') return { json: [{ tag: names.at(-1) ?? benches.get('old').name }] };
      return path === '/labels' && (names.includes(body.tag) ? { status: 204 } : no('Unknown tag'));
    },
  });
  const project = workshopProject({ paths });
  await project.learn(server, '--disposable');

  expect(server.sent('POST').filter(({ path }) => path === '/labels')).not.toEqual([]);
  expect(project.read('learned.yaml')).not.toContain('$[0].tag');
});

test('a name is not borrowed for a record that is deleted outside its parent', async () => {
  const code = { ...text, description: 'The supplier to hire from' };
  const create = { requestBody: json(object({ code }, ['code'])), responses: { 201: json(object({ code: text })) } };
  const paths = {
    '/benches/{id}/hires': { parameters: [inPath('id')], post: create },
    '/hires/{code}': { parameters: [inPath('code')], delete: done },
  };
  const server = await startWorkshop({ first: ({ path }) => path.includes('/hires') && no('Not found', 404) });
  await workshopProject({ paths }).learn(server);
  const codes = server.sent('POST').flatMap((one) => one.json.code ?? []);

  expect(codes).not.toEqual([]);
  expect(codes).not.toContain(server.suppliers[0].code);
});

test('without --disposable it sends no write that it cannot undo', async () => {
  const project = workshopProject({ paths: { '/newsletter': { post: { operationId: 'subscribe', ...done } } } });
  const server = await startWorkshop({ refuse: needsWidth });
  await project.learn(server);

  expect(server.routes()).not.toContain('POST /newsletter');
});

test('a rule that was learned on a throwaway server does not send its write to another', async () => {
  const settings = { put: { operationId: 'configure', requestBody: json(object({ mode: text }, ['mode'])), ...done } };
  const project = workshopProject({ paths: { '/settings': settings } });
  const first = accepting('PUT /settings', ({ json: { mode } }) =>
    mode === 'day' ? { status: 204 } : no('mode: "day" or "night"'),
  );
  await project.learn(await startWorkshop({ first }), '--disposable');
  const staging = await startWorkshop({ first });
  await project.run(staging);

  expect(project.rules()).toMatchObject([{ operation: 'configure', body: { '$.mode': 'day' } }]);
  expect(staging.routes()).not.toContain('PUT /settings');
});

test('a write that the user has named, and that cannot be undone, is not repeated in each round', async () => {
  const paths = { '/newsletter': { post: { operationId: 'subscribe', ...done } } };
  const project = workshopProject({ paths }, { 'own.yaml': 'overrides: [{ operation: subscribe, case: 1 }]' });
  const server = await startWorkshop({
    refuse: needsWidth,
    first: accepting('POST /newsletter', () => ({ status: 204 })),
  });
  await project.learn(server, '--overrides', 'own.yaml');

  // Once to learn, and once in the closing run.
  expect(server.routes().filter((route) => route === 'POST /newsletter')).toHaveLength(2);
});

test('a search does not switch on a flag that reaches beyond the record', async () => {
  const flag = { type: 'boolean' };
  const input = object({ name: text, is_default: flag, send_email: flag }, ['name']);
  const paths = {
    '/benches/{id}/tools': { parameters: [inPath('id')], get: { responses: { 200: { description: '' } } } },
  };
  const server = await startWorkshop({ first: ({ path }) => path.endsWith('/tools') && no('Not now', 409) });
  await workshopProject({ input, paths }).learn(server);

  expect(server.sent('POST').filter(({ json: body }) => body.is_default || body.send_email)).toEqual([]);
});

test('a create whose records cannot be removed is not repaired, and what it left is named', async () => {
  const project = workshopProject();
  const server = await startWorkshop({ refuse: needsWidth, first: accepting('DELETE', () => no('Never', 403)) });
  const { stdout } = await project.learn(server);

  expect(project.rules()).toEqual([]);
  expect(stdout).toContain('Left out, as the run could not remove their records: POST /benches');
  expect(stdout).toContain(`Not undone: bench /benches/${server.ids()[1]}`);
  expect(server.ids().length).toBeLessThanOrEqual(6);
});

test('`cleanup` removes what the tries have left', async () => {
  const project = workshopProject();
  let isStuck = true;
  const server = await startWorkshop({ first: accepting('DELETE', () => isStuck && no('Never', 403)) });
  await project.learn(server);
  isStuck = false;
  await project.waybill(['cleanup', 'waybill-report', '--spec', 'api.json', '--base-url', server.url]);

  expect(server.ids()).toEqual(['old']);
});

test('whatever the server says, its words stay text and its data stays as found', async () => {
  const pieces = [
    '{{password}}',
    '"',
    "'",
    '\n',
    '\u2028',
    '\r',
    ' width ',
    'name',
    ': ',
    '# ',
    '- skip: true',
    ', ',
    '${HOME}',
    '\u001b[2J',
    'old',
    '7',
  ];
  const anyMessage = fc.array(fc.constantFrom(...pieces), { maxLength: 10 }).map((parts) => parts.join(''));
  const property = fc.asyncProperty(anyMessage, async (message) => {
    const project = workshopProject();
    const server = await startWorkshop({
      refuse: ({ json: { width } }) => width === undefined && no(`${message} width`),
    });
    const { output } = await project.learn(server, '--env-var', 'password=hunter2-canary');

    expect(project.rules()).toEqual([
      { operation: 'addBench', body: { '$.width': expect.any(Number) }, drift: { '$.width': 'required' } },
    ]);
    expect(server.seen.filter(({ url, body }) => (url + body).includes('hunter2'))).toEqual([]);
    expect(output).not.toContain('\u001b');
    expect(server.ids()).toEqual(['old']);
  });
  await fc.assert(property, { seed: Number(process.env.SEED ?? 13), numRuns: Number(process.env.RUNS ?? 5) });
});
