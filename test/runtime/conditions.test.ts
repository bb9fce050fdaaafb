import { describe, expect, it } from 'vitest';
import { capture, expectation, parameter, runPlan, step } from '../collection/harness.js';
import { int, json, openapi, record, text } from '../support/openapi.js';

/** `/404` answers 404. */
const echo = ({ path }) => ({ status: Number(/\d{3}/.exec(path)?.[0] ?? 204) });
const after = (key, was, otherwise) => [{ step: key, was, otherwise }];

describe('a step that waits for another', () => {
  it.each([
    ['GET /200', {}, ['passed', 'accepted']],
    ['GET /200', { status: ['201'] }, ['accepted']],
    ['GET /400', {}, ['refused']],
    ['GET /400', { status: ['4XX'] }, ['passed', 'refused']],
    ['GET /500', {}, []],
  ])('knows how %s with %j went', async (route, more, expected) => {
    const waiting = ['passed', 'accepted', 'refused'].map((was) =>
      step(`GET /${was}`, { after: after(route, was, 'idle') }),
    );
    const run = await runPlan([step(route, more), ...waiting], echo);
    expect(run.seen.slice(1).map(({ path }) => path.slice(1))).toEqual(expected);
  });

  it('is blocked with the root cause, skipped with the reason, or silent', async () => {
    const run = await runPlan(
      {
        setup: [step('GET /500', { name: 'Seed' })],
        folders: [
          {
            name: 'Things',
            steps: [
              step('GET /a', { after: after('Seed', 'passed', 'block') }),
              step('GET /b', { after: after('GET /a', 'passed', 'block') }),
              step('GET /c', { after: after('Seed', 'accepted', 'skip') }),
              step('GET /d', { after: after('GET /c', 'passed', 'block') }),
              step('GET /e', { after: after('Seed', 'refused', 'idle') }),
            ],
          },
        ],
      },
      echo,
    );
    expect(run.routes()).toEqual(['GET /500']);
    expect(run.notes.slice(1).map(({ outcome }) => outcome)).toEqual([
      'blocked',
      'blocked',
      'skipped',
      'skipped',
      'idle',
    ]);
    expect(run.noteOf('GET /b')).toMatchObject({ blockedBy: 'Seed', reason: '"Seed" did not pass' });
    expect(run.noteOf('GET /c').reason).toBe('"Seed" was not accepted');
    expect(run.failed).toEqual(['Seed', 'GET /a', 'GET /b']);
  });

  it('does not take a request without a reply for passed', async () => {
    const plan = [step('GET /a'), step('GET /b', { after: after('GET /a', 'passed', 'block') })];
    expect((await runPlan(plan, () => 'hang up')).noteOf('GET /b').outcome).toBe('blocked');
  });
});

describe("a folder's own clearing", () => {
  it('follows a failure, but not a folder that sent nothing', async () => {
    const folder = (name, first) => ({ name, steps: [first, step(`DELETE /${name}`, { role: 'teardown' })] });
    const folders = [folder('a', step('POST /500', { role: 'setup' })), folder('b', step('POST /b', { skip: 'no' }))];
    expect((await runPlan({ folders }, echo)).routes()).toEqual(['POST /500', 'DELETE /a']);
  });

  it('deletes only the records of the steps that it names', async () => {
    const creates = { resource: 'pet', identity: { leftover: '{{id}}' } };
    const create = (name) => step('POST /pets', { name, creates, captures: [capture('id', '$.id')] });
    const clean = step('DELETE /pets/{{leftover}}', { role: 'cleanup', cleans: 'pet', madeBy: ['a', 'c'] });
    let id = 0;
    const run = await runPlan([create('a'), create('b'), create('c'), clean], () => ({ json: { id: ++id } }));
    expect(run.routes().slice(3)).toEqual(['DELETE /pets/3', 'DELETE /pets/1']);
  });
});

describe('a probe', () => {
  const probe = (route, more) => step(route, { operation: route, probe: 'invalid', status: ['4XX'], ...more });

  it('names its status check by its claim', async () => {
    const spec = openapi({ 'GET /204': {} });
    const run = await runPlan([probe('GET /204', { claim: 'Refuses it' })], echo, { spec });
    expect(run.failures.map(({ error }) => [error.test, error.message])).toEqual([
      ['Refuses it', 'expected 4XX, got 204'],
    ]);
    expect(run.noteOf('GET /204').probe).toBe('invalid');
  });

  it('has its refusal judged only where the spec describes one', async () => {
    const body = json(record({ code: int }));
    const operations = {
      'GET /declared': { responses: { 200: body, 400: body } },
      'GET /errors': { responses: { 200: body, default: body } },
      'GET /undeclared': { responses: { 200: body, 404: body } },
      'GET /success': { responses: { default: body } },
    };
    const plan = Object.keys(operations).map((route) => probe(route));
    const run = await runPlan(plan, () => ({ status: 400, json: {} }), { spec: openapi(operations) });
    expect(run.failed).toEqual(['GET /declared', 'GET /errors']);
  });

  it('does not take a rate limit for a refusal', async () => {
    const replies = [{ status: 429, headers: { 'Retry-After': '0' } }, { status: 204 }];
    const run = await runPlan([probe('GET /')], () => replies.shift());
    expect(run.failures[0].error.message).toBe('expected 4XX, got 204');
    const endless = await runPlan([probe('GET /')], () => ({ status: 429, headers: { 'Retry-After': '86400' } }));
    expect(endless.failures[0].error.message).toBe('expected 4XX, got 429');
  });

  it('sends no real credential, and a made-up one where it is asked to', async () => {
    const securitySchemes = {
      basic: { type: 'http', scheme: 'basic' },
      query: { type: 'apiKey', in: 'query', name: 'k' },
      header: { type: 'apiKey', in: 'header', name: 'X-Pass' },
      cookie: { type: 'apiKey', in: 'cookie', name: 'sid' },
      oauth: { type: 'oauth2', flows: { clientCredentials: { tokenUrl: '/token', scopes: {} } } },
    };
    const parameters = [
      parameter('header', 'x-pass', 'real', { overridden: true }),
      parameter('header', 'X-Session-Token', 'real', { overridden: true }),
      parameter('header', 'X-Tenant', 'acme', { overridden: true }),
      parameter('query', 'k', 'real', { overridden: true }),
      parameter('cookie', 'sid', 'real', { overridden: true }),
    ];
    const plan = ['basic', 'query', 'header', 'cookie', 'oauth'].flatMap((scheme) =>
      ['none', 'wrong'].map((credentials) =>
        step(`GET /${scheme}/${credentials}`, { parameters, security: [{ [scheme]: [] }], credentials }),
      ),
    );
    const run = await runPlan(
      [step('GET /login'), ...plan],
      () => ({ headers: { 'Set-Cookie': 'jar=real; Path=/' } }),
      {
        spec: openapi({ 'GET /': {} }, { securitySchemes }),
        variables: Object.fromEntries(Object.keys(securitySchemes).map((name) => [`auth_${name}`, 'real:real'])),
      },
    );
    const carried = ({ query, headers }) => [query.get('k'), headers.authorization, headers['x-pass'], headers.cookie];
    const sent = run.seen.slice(1);
    expect(sent.map((request) => carried(request).filter(Boolean).length)).toEqual([0, 1, 0, 1, 0, 1, 0, 1, 0, 1]);
    expect(JSON.stringify(sent.map(({ url, headers }) => [url, headers]))).not.toContain('real');
    expect(atob(sent[1].headers.authorization.slice(6))).toMatch(/^waybill-nobody:/);
    expect(sent.every(({ headers }) => headers['x-tenant'] === 'acme')).toBe(true);
  });
});

describe('an invariant', () => {
  const positive = { name: 'Never negative', expectations: [{ path: '$..balance', schema: { minimum: 0 } }] };
  const runWith = (invariants, replies, more) => {
    const routes = replies.map((_, index) => `GET /${index}`);
    const spec = openapi(
      Object.fromEntries(routes.map((route) => [route, { responses: { 200: json({}), 202: json(text) } }])),
    );
    const steps = routes.map((route) => step(route, { operation: route, ...more }));
    return runPlan({ invariants, folders: [{ name: 'A', steps }] }, ({ path }) => replies[path.slice(1)], { spec });
  };
  const statuses = ({ notes }, wanted) => notes.map(({ checks }) => checks.find(({ name }) => name === wanted)?.status);

  it('is a check on each reply that holds its path, whatever the status', async () => {
    const replies = [{ json: { balance: 1 } }, { json: {} }, { status: 500, json: [{ balance: -1 }] }, { body: 'x' }];
    const run = await runWith([positive], replies);
    expect(statuses(run, 'Never negative')).toEqual(['passed', undefined, 'failed', undefined]);
    expect(run.findingsOf('GET /2').at(-1)).toMatchObject({ at: '$[0].balance', actual: '-1', side: 'provider' });
  });

  it('keeps to its operations, and an expression over the body keeps to successes', async () => {
    const invariants = [
      { name: 'Sum', operations: ['GET /0', 'GET /1'], expectations: [expectation({ that: 'body.a === 1' })] },
      { name: 'Coded', expectations: [expectation({ that: 'status < 400 || body.code' })] },
    ];
    const run = await runWith(invariants, [{ json: { a: 2 } }, { status: 401, json: {} }, { json: {} }]);
    expect(statuses(run, 'Sum')).toEqual(['failed', undefined, undefined]);
    expect(statuses(run, 'Coded')).toEqual(['passed', 'failed', 'passed']);
  });

  it('is not tried again until it holds', async () => {
    const run = await runWith([positive], [{ json: { balance: -1 } }], { retry: { forMs: 60_000, everyMs: 1 } });
    expect(run.routes()).toEqual(['GET /0']);
    expect(run.failed).toEqual(['GET /0']);
  });
});

it('shows the values that a failed expression read, but no credential', async () => {
  const that =
    "body.list[0].n + body.list.length === vars.n || body.token === 'body' || headers['x-a']?.startsWith('b')";
  const run = await runPlan([step('GET /', { expectations: [{ that }] })], () => ({
    headers: { 'X-A': 'a' },
    json: { list: [{ n: 1 }], token: 'hidden' },
  }));
  expect(run.findingsOf('GET /')[0].actual).toBe(
    `false, with body.list[0].n = 1, body.list.length = 1, vars.n = nothing, headers['x-a'] = "a"`,
  );
});
