import fc from 'fast-check';
import { load } from 'js-yaml';
import { describe, expect, it } from 'vitest';
import { run } from '../../src/index.js';
import { describeBaseline, openGates, tallyOf } from '../../src/report/index.js';
import { failed, journalOf, passed, wrongId } from '../support/journal.js';
import { int, json, listOf, openapi, text } from '../support/openapi.js';
import { makeHost, makeProject } from '../support/project.js';
import { startServer } from '../support/server.js';

const SUITE = 'Test API';
const object = (properties, more) => ({ type: 'object', properties, ...more });
const ref = (name) => ({ $ref: `#/components/schemas/${name}` });
const returns = (schema, more) => ({ responses: { 200: { ...json(schema), ...more } } });
const schemas = {
  Issue: object({ id: int, assignee: ref('User'), state: { enum: ['open'] } }, { required: ['id'] }),
  Pull: object({ assignee: ref('User') }),
  User: object({ name: text }),
};
const spec = {
  ...openapi({
    'GET /latest': returns(ref('Issue'), { headers: { Age: { required: true, schema: int } } }),
    'GET /board': returns(object({ issues: listOf(ref('Issue')) })),
    'GET /pull': returns(ref('Pull')),
    'GET /foreign': returns({ $ref: 'more/Issue.json' }),
    'DELETE /everything': { responses: { 204: { description: 'Gone' } } },
  }),
  components: { schemas },
};
const good = { id: 1, assignee: { name: 'Ada' } };
const unassigned = { id: 1, assignee: null };
const latest = (body) => ({ json: body, headers: { Age: '1' } });
const NULL = 'Issue.assignee is null';
const withCause = (acceptance = {}) => ({ version: 2, causes: { [SUITE]: { [NULL]: acceptance } }, suites: {} });
const perTest = { [SUITE]: { 'GET /latest': ['body $.assignee: type, got null'] } };

async function setUp(baseline, changes) {
  const project = makeProject({ 'api.json': spec, 'more/Issue.json': object({ assignee: object({ name: text }) }) });
  if (baseline) project.write('known.json', JSON.stringify(baseline, null, 2));
  const answers = {
    '/latest': latest(unassigned),
    '/board': { json: { issues: [good, unassigned] } },
    '/pull': { json: {} },
    '/foreign': { json: {} },
    ...changes,
  };
  const server = await startServer(({ path }) => answers[path]);
  async function test(more) {
    const host = makeHost(project.dir);
    const outcome = await run({ spec: 'api.json', baseUrl: server.url, baseline: 'known.json', host, ...more });
    return { ...outcome, out: host.out.text };
  }
  async function update(more) {
    await test({ updateBaseline: true, ...more });
    return JSON.parse(project.read('known.json'));
  }
  return { project, test, update };
}

describe('a cause', () => {
  it('is written once for all tests that have it', async () => {
    const { update } = await setUp();
    expect(await update()).toEqual(withCause());
  });

  it('holds in a test that is added later, at another depth', async () => {
    const { test, update } = await setUp();
    await update({ only: 'GET /latest' });
    expect(await test()).toMatchObject({ status: 'passed', baseline: { known: { failed: 2 } } });
  });

  it.each([
    ['User is a string', { '/latest': latest({ id: 1, assignee: 'Ada' }) }],
    ['Pull.assignee is null', { '/pull': { json: { assignee: null } } }],
    ['Issue.assignee (more/Issue.json) is null', { '/foreign': { json: { assignee: null } } }],
    ['Issue.id is missing', { '/latest': latest({}) }],
    ['Issue.id is a number', { '/latest': latest({ id: 1.5 }) }],
    ['Issue.state breaks enum', { '/latest': latest({ id: 1, state: 'lost' }) }],
    ['Issue.votes is undeclared', { '/latest': latest({ id: 1, votes: 2 }) }],
    ['Issue.* is undeclared', { '/latest': latest({ id: 1, 48213: 2 }) }],
    ['GET /latest 200 header Age is missing', { '/latest': { json: good } }],
    ['GET /board 200 body.issues is an object', { '/board': { json: { issues: {} } } }],
  ])('does not cover %s, which an update adds beside it', async (cause, changes) => {
    const { test, update } = await setUp(withCause(), changes);
    const before = await test({ strict: true });
    const { causes } = await update({ strict: true });
    const after = await test({ strict: true });

    expect(Object.keys(causes[SUITE])).toEqual([cause, NULL].toSorted());
    expect([before.status, after.status]).toEqual(['failed', 'passed']);
  });

  it('is not written for a body that cannot be read', async () => {
    const broken = { body: '{', headers: { 'content-type': 'application/json' } };
    const { update } = await setUp(undefined, { '/pull': broken });
    expect((await update()).suites).toEqual({ [SUITE]: { 'GET /pull': ['body $: json'] } });
  });

  it('does not hold in another suite', async () => {
    const { test } = await setUp({ version: 2, causes: { Other: [NULL] } });
    expect((await test()).status).toBe('failed');
  });

  it('is refused with its line if it names no fault', async () => {
    const { test } = await setUp({ version: 2, causes: { [SUITE]: { 'Issue.assignee': {} } } });
    await expect(test()).rejects.toThrow(/known.json:5.*must be a place and a fault/);
  });

  it.each(['junit.xml', 'summary.md', 'report.json'])('shows its reason in %s', async (file) => {
    const { project, test } = await setUp(withCause({ reason: 'Nobody is on it' }));
    await test({ reporters: ['junit', 'markdown', 'json'] });
    expect(project.read(`waybill-report/${file}`)).toContain('Nobody is on it');
  });
});

describe('a cause that does not occur', () => {
  const mended = { '/latest': latest(good), '/board': { json: { issues: [good] } } };

  it('is removed after a whole run', async () => {
    const { update } = await setUp(withCause(), mended);
    expect(await update()).toEqual({ version: 1, suites: {} });
  });

  it.each([
    ['--only', {}, { only: 'GET /latest' }],
    ['a skip', {}, { overrides: 'skip.yaml' }],
    ['an empty list', { '/board': { json: { issues: [] } } }],
    ['a wrong status', { '/board': { status: 500 } }],
    ['no reply', { '/board': 'hang up' }],
    ['replies without the field', { '/latest': latest({ id: 1 }), '/board': { json: {} } }],
  ])('is kept after %s', async (_, changes, options = {}) => {
    const { project, update } = await setUp(withCause(), { ...mended, ...changes });
    project.write('skip.yaml', 'overrides: [{ operation: GET /board, skip: Not today }]');
    expect((await update(options)).causes).toEqual(withCause().causes);
  });

  it('is kept while it is only a warning', async () => {
    const causes = { [SUITE]: { 'Issue.votes is undeclared': {} } };
    const { update } = await setUp({ version: 2, causes }, { ...mended, '/latest': latest({ id: 1, votes: 2 }) });
    expect((await update()).causes).toEqual(causes);
  });

  it('is named if it is kept', async () => {
    const { test } = await setUp(withCause(), { ...mended, '/board': { json: { issues: [] } } });
    expect((await test()).out).toContain(`1 cause of the baseline did not occur: "${NULL}".`);
  });

  it('goes with its operation', async () => {
    const { test } = await setUp({ version: 2, causes: { [SUITE]: ['GET /old 200 body.id is null'] } });
    expect((await test()).baseline.fixed).toEqual([
      { suite: SUITE, test: '', failure: 'GET /old 200 body.id is null' },
    ]);
  });
});

describe("a test's own entry", () => {
  const both = { [SUITE]: { ...perTest[SUITE], 'GET /board': ['body $.issues[*].assignee: type, got null'] } };

  it.each([{}, { only: 'GET /board' }])('is not widened by an update with %j', async (options) => {
    const { update } = await setUp({ version: 1, suites: perTest });
    expect(await update(options)).toEqual({ version: 1, suites: both });
  });

  it('comes with the way to a cause', async () => {
    const { test } = await setUp({ version: 1, suites: perTest });
    expect((await test({ updateBaseline: true })).out).toContain('2 entries accept drift in one test each.');
  });

  it('gives way to a cause that was added by hand', async () => {
    const { update } = await setUp({ ...withCause(), version: 1, suites: perTest });
    expect(await update()).toEqual(withCause());
  });

  it('does not outlast the date of its cause', async () => {
    const { test } = await setUp({ ...withCause({ until: '2020-01-01' }), suites: both });
    expect((await test()).baseline.known.failed).toBe(0);
  });

  it('blocks on its own date, although a cause covers it', async () => {
    const suites = { [SUITE]: { 'GET /latest': { 'body $.assignee: type, got null': { until: '2020-01-01' } } } };
    const { test } = await setUp({ ...withCause(), suites });
    expect(await test({ updateBaseline: true })).toMatchObject({
      status: 'failed',
      baseline: { known: { failed: 1 } },
    });
  });
});

describe('an entry with a date', () => {
  const expired = withCause({ reason: 'Nobody is on it', until: '2020-01-01' });

  it('blocks again, and is named with its reason and line', async () => {
    const { test } = await setUp(expired);
    expect(await test()).toMatchObject({
      status: 'failed',
      out: expect.stringContaining(`"${NULL}" expired on 2020-01-01 (known.json:5: Nobody is on it).`),
    });
  });

  it('is neither renewed nor got round by an update', async () => {
    const { update } = await setUp(expired);
    expect(await update()).toEqual(expired);
  });

  it.each([
    ['2020-02-15T23:59:59Z', 'passed', undefined],
    ['2020-02-29T23:59:59Z', 'passed', 'expires'],
    ['2020-03-01T00:00:00Z', 'failed', 'expired'],
  ])('is judged by the start of the run, at %s', async (time, status, word) => {
    const suites = { Shop: { A: { 'body $.id: wrong': { until: '2020-03-01' } } } };
    const { dir } = makeProject({ 'known.json': { version: 2, suites } });
    const gates = await openGates({ baseline: 'known.json' }, dir);
    const journal = await gates.review(journalOf([failed('A')], { start: { startedAt: Date.parse(time) } }));
    expect([tallyOf(journal).status, describeBaseline(journal)?.match(/expire\w/)[0]]).toEqual([status, word]);
  });
});

describe('an update', () => {
  async function updated(file, content) {
    const project = makeProject({ [file]: content });
    const gates = await openGates({ baseline: file, updateBaseline: true }, project.dir);
    await gates.review(journalOf([failed('A'), failed('B'), passed('C')]));
    return project.read(file);
  }

  it('keeps the comments of YAML', async () => {
    const before = `# Ask the shop team
version: 2
suites:
  Shop:
    # About C
    C: ['status: 500']
    B:
      'body $.id: wrong': # since May
        reason: 'See #12 at https://shop.example/a'
`;
    expect(await updated('known.yaml', before)).toBe(`# Ask the shop team
version: 2
suites:
  Shop:
    A:
      - 'body $.id: wrong'
    B:
      # since May
      'body $.id: wrong':
        reason: 'See #12 at https://shop.example/a'
# About C
`);
  });

  it('keeps the comments of JSON', async () => {
    const before = '{ "version": 1, "suites": { "Shop": {\n/* One # */ // Two\n"B": ["body $.id: wrong"] } } }';
    expect(await updated('known.json', before)).toContain('      // One #\n      // Two\n      "B": [');
  });

  it('writes a cause that is read back, whatever the server calls a field', async () => {
    const names = fc.string({ unit: fc.constantFrom('\n', '\u2028', ' ', '(', ')', '#', '.', 'a', ' is null') });
    await fc.assert(
      fc.asyncProperty(names, fc.constantFrom('known.json', 'known.yaml'), async (name, baseline) => {
        const { dir } = makeProject();
        const finding = { ...wrongId, keyword: 'undeclared', keys: [name], pointer: '#/definitions/Pet' };
        const review = async (test, updateBaseline) =>
          (await openGates({ baseline, updateBaseline }, dir)).review(journalOf([failed(test, {}, [finding])]));
        await review('A', true);
        expect((await review('B')).baseline.known.failed).toBe(1);
      }),
      { numRuns: 40, seed: 1 },
    );
  });

  it('keeps any reason, and takes no part of it for a comment', async () => {
    const pieces = fc.constantFrom(' #', '//', '/*', '*/', '\n', "'", '"', ': ', 'a', '\\');
    const reasons = fc.array(pieces).map((parts) => `a${parts.join('')}z`);
    await fc.assert(
      fc.asyncProperty(reasons, fc.constantFrom('known.json', 'known.yaml'), async (reason, file) => {
        const B = { 'body $.id: wrong': { reason } };
        const once = await updated(file, JSON.stringify({ version: 2, suites: { Shop: { B } } }));
        expect(load(once).suites.Shop.B).toEqual(B);
        expect(await updated(file, once)).toBe(once);
      }),
      { numRuns: 40, seed: 1 },
    );
  });
});
