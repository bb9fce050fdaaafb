import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { classOfTest, rankedCausesOf } from '../../src/report/analysis/index.js';
import { failed, journalOf } from '../support/journal.js';
import { int, json, named, openapi, record, text } from '../support/openapi.js';
import { makeProject } from '../support/project.js';
import { startServer } from '../support/server.js';

const BLAME = /provider broke the contract/i;
const say = (status, message, headers) => ({ status, json: { message }, headers });

/** Runs a spec against a server, and gives what was printed and the JSON report. */
async function run(spec, answer, { flags = [], overrides } = {}) {
  const server = await startServer(answer);
  const project = makeProject({ 'api.json': spec, ...(overrides && { 'edit.yaml': `overrides: [${overrides}]` }) });
  const edits = overrides ? ['--overrides', 'edit.yaml'] : [];
  const printed = await project.waybill(['run', '--spec', 'api.json', '--base-url', server.url, ...edits, ...flags]);
  return { ...printed, project, ...JSON.parse(project.read('waybill-report/report.json')) };
}

const Pet = record({ id: int, name: text });
const petOperations = {
  'POST /pets': { requestBody: json(record({ name: text, breed: text })), responses: { 201: json(named('Pet')) } },
  'GET /pets/{id}': { responses: { 200: json(named('Pet')) } },
};
const pets = openapi(petOperations, { schemas: { Pet } });
const invite = openapi({ 'GET /invites/{code}/check': {} });
const REX = { status: 201, json: { id: 7, name: 'Rex' } };
const placesOf = ({ guesses }) => guesses.map(({ place }) => place);

describe('a refusal', () => {
  it('of a made-up id needs input, and names the id', async () => {
    const { causes } = await run(invite, () => say(404, 'No such invite'));
    expect(causes).toMatchObject([
      { class: 'needs-input', message: 'No such invite', guesses: [{ place: 'path.code', value: '1' }] },
    ]);
  });

  it('fails the run without blaming the provider, and points to learn', async () => {
    const { code, stdout } = await run(invite, () => say(404, 'No such invite'));
    expect(code).toBe(1);
    expect(stdout).not.toMatch(BLAME);
    expect(stdout).toMatch(/Guessed path\.code = "1"[^]*waybill learn/);
  });

  it('names first the guess that the server speaks of', async () => {
    const { causes } = await run(pets, () => say(422, 'This breed is not on sale'));
    expect(placesOf(causes[0])).toEqual(['$.breed', '$.name']);
  });

  it('counts the tests that it blocks', async () => {
    const { causes } = await run(pets, () => say(422, 'No'));
    expect(causes.map(({ blocked }) => blocked)).toEqual([1]);
  });

  it('comes before the failures of guesses that stood in for its value', async () => {
    const { causes } = await run(pets, ({ method }) => say(method === 'POST' ? 422 : 404, 'No'), {
      flags: ['--disposable'],
    });
    expect(causes).toMatchObject([
      { exchange: 'POST /pets → 422', blocked: 1 },
      { exchange: 'GET /pets/{id} → 404', class: 'needs-input', guesses: [{ place: 'path.id' }] },
    ]);
  });

  it('is drift if the run has just created the record that it reads', async () => {
    const { causes } = await run(pets, ({ method }) => (method === 'POST' ? REX : say(404, 'No such pet')));
    expect(causes).toMatchObject([{ class: 'drift', exchange: 'GET /pets/{id} → 404' }]);
  });

  it('needs input for what lies below a record, which nobody made', async () => {
    const spec = openapi(
      { 'POST /pets': petOperations['POST /pets'], 'GET /pets/{id}/photo': {} },
      { schemas: { Pet } },
    );
    const { causes } = await run(spec, ({ method }) => (method === 'POST' ? REX : say(404, 'No photo')));
    expect(causes).toMatchObject([{ class: 'needs-input', guesses: [] }]);
  });

  it.each([
    ['drift', { allow: 'POST' }],
    ['needs-input', {}],
  ])('with 405 is %s, given the headers %j', async (wanted, headers) => {
    const { causes } = await run(openapi({ 'GET /pets': {} }), () => say(405, 'No', headers));
    expect(causes.map((cause) => cause.class)).toEqual([wanted]);
  });

  it('is drift if a probe only left out what the spec calls optional', async () => {
    const spec = openapi({ 'POST /echo': { requestBody: json(record({ size: int, 'note?': text })) } });
    const answer = ({ json: sent }) => (sent.note ? { status: 204 } : say(422, 'note is required'));
    const { causes } = await run(spec, answer, { flags: ['--probes', 'minimal', '--disposable'] });
    expect(causes.map((cause) => cause.class)).toEqual(['drift']);
  });

  it('that was expected is drift if its body breaks the spec', async () => {
    const spec = openapi({ 'GET /invites/{code}': { responses: { 204: {}, 404: json(record({ code: int })) } } });
    const overrides = '{ operation: "GET /invites/{code}", expect: { status: 404 } }';
    const { stdout } = await run(spec, () => say(404, 'No'), { overrides });
    expect(stdout).toMatch(BLAME);
  });

  it('of a hand-written request needs input, and does not point to learn', async () => {
    const server = await startServer(() => say(422, 'No'));
    const item = [{ name: 'Check', request: { method: 'GET', url: `${server.url}/invites/3/check` } }];
    const project = makeProject({ 'api.json': invite, 'mine.json': { info: { name: 'Mine' }, item } });
    const source = ['--collection', 'mine.json', '--spec', 'api.json'];
    const { stdout } = await project.waybill(['run', ...source, '--base-url', server.url]);
    expect(stdout).toContain('Needs your input.');
    expect(stdout).not.toContain('waybill learn');
  });
});

describe('a guess', () => {
  const refuse = () => say(422, 'No');

  it('is named with a server error too', async () => {
    const { causes } = await run(invite, () => say(500, 'Oops'));
    expect(causes).toMatchObject([{ class: 'server-error', guesses: [{ place: 'path.code' }] }]);
  });

  it('is no value that an override has set', async () => {
    const { causes } = await run(pets, refuse, { overrides: '{ operation: POST /pets, body: { $.breed: pug } }' });
    expect(placesOf(causes[0])).toEqual(['$.name']);
  });

  it('is not claimed in a request that a target rule has changed', async () => {
    const overrides = `{ target: "$..item[?(@.name=='POST /pets')]", set: { $.request.body.raw: '{"name":"a","breed":"b"}' } }`;
    const { causes } = await run(pets, refuse, { overrides });
    expect(causes[0].guesses).toEqual([]);
  });

  it('is no header that --header has replaced', async () => {
    const parameters = ['X-Team', 'X-Region'].map((name) => ({ in: 'header', name, required: true, schema: text }));
    const { causes } = await run(openapi({ 'GET /pets': { parameters } }), refuse, {
      flags: ['--header', 'x-team: red'],
    });
    expect(placesOf(causes[0])).toEqual(['header.X-Region']);
  });

  it('is masked if it is a secret', async () => {
    const requestBody = json(record({ password: { ...text, example: 'hunter2-hunter2' } }));
    const { output, project } = await run(openapi({ 'POST /check': { requestBody } }), refuse, {
      flags: ['--disposable', '-r', 'cli,json,junit,markdown,github'],
    });
    expect(output).toContain('Guessed $.password = "***"');
    expect(output + project.readAll('waybill-report').join()).not.toContain('hunter2');
  });

  it('is found in a segment that holds two', async () => {
    const { causes } = await run(openapi({ 'GET /files/v{major}.{minor}.zip': {} }), refuse);
    expect(causes[0].guesses.map(({ value }) => value)).toEqual(['1', '1']);
  });

  it('travels in a built collection', async () => {
    const server = await startServer(refuse);
    const project = makeProject({ 'api.json': invite });
    await project.waybill(['build', '--spec', 'api.json', '--out', 'built.json']);
    const { stdout } = await project.waybill(['run', 'built.json', '--base-url', server.url]);
    expect(stdout).toContain('Guessed path.code = "1"');
  });
});

describe('drift', () => {
  const schemas = { Pet: record({ owner: named('User'), vet: named('User') }), User: record({ id: int }) };
  const reading = { responses: { 200: json(named('Pet')) } };
  const twoReads = openapi({ 'GET /first': reading, 'GET /last': reading }, { schemas });

  it('in one field is one cause, at the field that is null and not at its schema', async () => {
    const { causes } = await run(twoReads, () => ({ json: { owner: null, vet: { id: 1 } } }));
    expect(causes.map(({ inSpec, results }) => [inSpec, results.length])).toEqual([['Pet.owner', 2]]);
  });

  it('is a success where the user expects a refusal, also beside guessed fields', async () => {
    const overrides = '{ operation: POST /pets, body: { $.name: "" }, expect: { status: 422 } }';
    const { causes } = await run(pets, () => REX, { overrides, flags: ['--only', 'POST /pets'] });
    expect(causes.map((cause) => cause.class)).toEqual(['drift']);
  });

  it("from the user's own expectation is no breach of the contract", async () => {
    const overrides = '{ operation: GET /first, expect: { body: { $.vet.id: 2 } } }';
    const { stdout } = await run(twoReads, () => ({ json: { owner: { id: 1 }, vet: { id: 1 } } }), { overrides });
    expect(stdout).toContain('Drift. The reply is not what the test expects.');
  });
});

/** A failed read of `/{resource}/{id}`, with a guessed id. */
function refused(resource, id, status, message, more) {
  const exchange = {
    operation: { key: `GET /${resource}/{id}` },
    guesses: [{ place: 'path.id' }],
    request: { method: 'GET', url: `http://127.0.0.1:9/${resource}/${id}`, headers: [], bytes: 0 },
    reply: { status, latencyMs: 1, headers: [], body: JSON.stringify({ message }), bytes: 9 },
  };
  const finding = { side: 'provider', part: 'status', expected: '200', actual: String(status) };
  return failed(`${resource} ${id}`, { ...exchange, ...more }, [finding]);
}

const sizesOf = (results) => rankedCausesOf(journalOf(results)).map(({ tests }) => tests.length);

describe('causes', () => {
  const SEED = { seed: 13, numRuns: 200 };
  const errors = fc.integer({ min: 400, max: 599 });
  const ids = fc.oneof(fc.nat().map(String), fc.uuid(), fc.stringMatching(/^x[a-z0-9.-]{0,20}[a-z]$/));
  const words = fc.stringMatching(/^[a-z]{1,8}( [a-z]{1,8}){0,4}$/);

  it('are one if their messages differ only by the id that was sent', () => {
    const property = fc.property(errors, ids, ids, (status, one, other) => {
      const results = [
        refused('pets', one, status, `No tag [${one}]`),
        refused('toys', other, status, `No tag [${other}]`),
      ];
      expect(sizesOf(results)).toEqual([2]);
    });
    fc.assert(property, SEED);
  });

  it('are never one if the server says different things', () => {
    const property = fc.property(errors, fc.uniqueArray(words, { minLength: 2, maxLength: 2 }), (status, messages) => {
      expect(sizesOf(messages.map((message) => refused('pets', 1, status, message)))).toEqual([1, 1]);
    });
    fc.assert(property, SEED);
  });

  it("are never the provider's for a 4xx to a guess", () => {
    const property = fc.property(fc.integer({ min: 400, max: 499 }), fc.boolean(), (status, readsOwnRecord) => {
      expect(classOfTest(refused('pets', 1, status, 'No', { readsOwnRecord }))).toBe('needs-input');
    });
    fc.assert(property, SEED);
  });

  it('are apart if the server says no more than the status', () => {
    expect(sizesOf(['pets', 'toys'].map((resource) => refused(resource, 1, 404, 'Not Found')))).toEqual([1, 1]);
  });

  it('are one if their messages differ only by the id of the request', () => {
    const traces = ['0af7651916cd43dd', 'b7ad6b7169203331'];
    expect(sizesOf(traces.map((trace) => refused('pets', 1, 500, `Crashed in ${trace}`)))).toEqual([2]);
  });

  it('are ranked by class', () => {
    const results = [refused('pets', 1, 404, 'No pet'), failed('Drifts'), refused('toys', 1, 500, 'Oops')];
    const classes = rankedCausesOf(journalOf(results)).map((cause) => cause.class);
    expect(classes).toEqual(['server-error', 'drift', 'needs-input']);
  });

  it('need input for a 4xx in a journal that does not know the guesses', () => {
    expect(classOfTest(refused('pets', 1, 404, 'No', { guesses: undefined }))).toBe('needs-input');
  });

  it('are drift for a status that a pact rules out', () => {
    const { checks, ...result } = refused('pets', 1, 404, 'No', { guesses: undefined, operation: undefined });
    const findings = [{ ...checks[0].findings[0], place: { file: 'pact.json', line: 9 } }];
    expect(classOfTest({ ...result, checks: [{ ...checks[0], findings }] })).toBe('drift');
  });
});
