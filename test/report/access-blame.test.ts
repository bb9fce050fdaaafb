import { describe, expect, it } from 'vitest';
import { remarksOf } from '../../src/integrations/tms/text.js';
import { ACTORS, TABLE, runPets, startPets } from './access-api.js';

const HOLE = { 'reader DELETE /pets': 'open' };
const TOLD = 'reader could DELETE /pets/{id}: expected 403, got 204';
const WRONG_ADVICE = /--auth|waybill learn|- operation:/;

describe('a hole', () => {
  it('is told plainly, and comes before a server error', async () => {
    const { causes } = await runPets({ ...HOLE, 'owner GET /stats': { status: 500 } });
    expect(causes).toMatchObject([{ class: 'hole', title: TOLD }, { class: 'server-error' }]);
  });

  it("is the provider's although its path holds a guess", async () => {
    const { stdout } = await runPets({ 'guest GET /stats': 'open' });
    expect(stdout).toContain('Access hole. The provider let guest do');
    expect(stdout).not.toMatch(/Guessed|Needs your input/);
  });

  it("is not merged with another actor's or operation's", async () => {
    const { causes } = await runPets({ ...HOLE, 'guest DELETE /pets': 'open', 'guest GET /stats': 'open' });
    expect(causes.map(({ title }) => title.split(':')[0])).toEqual([
      'reader could DELETE /pets/{id}',
      'guest could DELETE /pets/{id}',
      'guest could GET /stats/{year}',
    ]);
  });

  it('is the message of its test in JUnit', async () => {
    const { project } = await runPets(HOLE);
    expect(project.read('out/junit.xml')).toContain(`<failure type="failed" message="Access hole: ${TOLD}">`);
  });

  it('is in the text for a test management system', async () => {
    const { results } = await runPets(HOLE);
    const hole = results.find(({ verdict }) => verdict === 'failed');
    expect(remarksOf(hole)).toEqual(['DELETE /pets/{id} → 204', `Access hole: ${TOLD}`]);
  });
});

describe('a baseline', () => {
  const UPDATE = ['--baseline', 'known.json', '--update-baseline'];
  const CHECK = ['--baseline', 'known.json'];

  it("that holds one actor's hole does not hide another's", async () => {
    const faults = { ...HOLE };
    const { run } = await startPets(faults);
    await run(UPDATE);
    faults['guest DELETE /pets'] = 'open';
    const { code, causes } = await run(CHECK);
    expect(code).toBe(1);
    expect(causes).toMatchObject([{ title: expect.stringMatching(/^guest could DELETE/) }]);
  });

  it('that holds the same status as drift does not hide a hole', async () => {
    const row = (status) => `${ACTORS}access: [{ as: reader, operation: 'GET /stats/{year}', expect: ${status} }]`;
    const { run, project } = await startPets({}, row(200));
    await run(UPDATE);
    project.write('edit.yaml', row(403));
    expect((await run(CHECK)).causes).toMatchObject([{ class: 'hole' }]);
  });

  it('says when a hole is closed', async () => {
    const faults = { ...HOLE };
    const { run } = await startPets(faults);
    await run(UPDATE);
    delete faults['reader DELETE /pets'];
    expect((await run(CHECK)).baseline.fixed).toMatchObject([
      { test: 'DELETE /pets/{id} [as reader]', failure: 'status: 204, a hole' },
    ]);
  });
});

describe('a wrong refusal', () => {
  it.each([401, 403, 404])('with %i points to the actor and to the table', async (status) => {
    const { stdout, causes } = await runPets({ 'reader GET /pets': { status } });
    expect(causes).toMatchObject([
      { class: 'needs-input', title: `reader could not GET /pets/{id}: expected 2XX, got ${status}` },
    ]);
    expect(stdout).toMatch(/rights of reader, under `actors` in the overrides\..* under `access`/);
    expect(stdout).not.toMatch(WRONG_ADVICE);
  });

  it('makes learn ask about the actor', async () => {
    const { learn } = await startPets({ 'reader GET /pets': { status: 401 } });
    expect((await learn()).stdout).toContain('as reader → 401  (1 test)\n   May reader do this? See `actors`');
  });

  it('is not put down to a guess', async () => {
    const { causes } = await runPets({ 'reader GET /stats': { status: 403 } });
    expect(causes).toMatchObject([{ guesses: [] }]);
  });

  it('of all that an actor asks for is one cause', async () => {
    const { causes } = await runPets({ 'reader GET /pets': { status: 403 }, 'reader GET /stats': { status: 403 } });
    expect(causes.map(({ results }) => results.length)).toEqual([2]);
  });

  it("is not merged with the default actor's refusal", async () => {
    const { causes } = await runPets({ 'reader GET /pets': { status: 403 }, 'owner GET /stats': { status: 403 } });
    expect(causes.map(({ exchange }) => exchange)).toEqual([
      'GET /pets/{id} as reader → 403',
      'GET /stats/{year} → 403',
    ]);
  });
});

describe('another error in a test of access', () => {
  it('gets no override and no advice to learn', async () => {
    const { stdout, causes } = await runPets({ 'reader POST /pets': { status: 422, json: { message: 'Bad name' } } });
    expect(causes).toMatchObject([{ class: 'needs-input', exchange: 'POST /pets as reader → 422' }]);
    expect(stdout).not.toMatch(WRONG_ADVICE);
  });

  it('is one cause for each actor whose credentials are not taken', async () => {
    const stale = { status: 401 };
    const faults = { 'reader POST /pets': stale, 'reader DELETE /pets': stale, 'guest DELETE /pets': stale };
    const { causes } = await runPets(faults);
    expect(causes.map(({ results }) => results.length)).toEqual([2, 1]);
  });
});

describe('a step of an actor', () => {
  const RULE = `${ACTORS}overrides: [{ operation: 'GET /pets/{id}', as: guest }]`;

  it('that is denied names the actor, and points to it', async () => {
    const { stdout } = await runPets({}, RULE);
    expect(stdout).toMatch(/GET \/pets\/\{id\} as guest → 403[^]*rights of guest, under `actors`/);
    expect(stdout).not.toMatch(WRONG_ADVICE);
  });

  it('that cannot see a record of the run is no drift', async () => {
    const { causes } = await runPets({ 'guest GET /pets': { status: 404 } }, RULE);
    expect(causes).toMatchObject([{ class: 'needs-input' }]);
  });
});

it('a reply that only an actor gets changes nothing in the spec', async () => {
  const faults = { ...HOLE, 'reader GET /pets': { json: { id: 1, masked: true } } };
  const { project, causes } = await runPets(faults, TABLE, ['-r', 'json,drift']);
  expect(causes).toMatchObject([{ class: 'hole' }, { class: 'drift' }]);
  expect(project.readAll('out').join()).not.toContain('target:');
});

it('coverage counts the refusal that a test of access provokes', async () => {
  const { coverage } = await runPets();
  const { statuses } = coverage.apis[0].operations.find(({ key }) => key === 'DELETE /pets/{id}');
  expect(statuses).toContainEqual({ status: '403', covered: true });
});
