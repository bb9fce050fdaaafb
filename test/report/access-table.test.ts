import { describe, expect, it } from 'vitest';
import { accessTablesOf } from '../../src/report/analysis/index.js';
import { accessTest, hole } from '../support/access.js';
import { journalOf, passed, report } from '../support/journal.js';
import { makeProject } from '../support/project.js';
import { TABLE, runPets, startPets } from './access-api.js';

const HOLE = { 'reader DELETE /pets': 'open' };

const cellOf = ([table], key, actor) =>
  table.operations.find((one) => one.key === key).cells.find((cell) => cell.actor === actor);
const tableIn = (printed) =>
  /^Access\n\n([^]*?)\n\n(?=Access( holes)?:|Not exercised|Skipped|All of it)/m.exec(printed)[1];
const print = async (results, options) => (await report(makeProject(), ['cli'], journalOf(results), options)).out;

describe('a cell', () => {
  it.each([
    ['allowed', {}, 'GET /pets/{id}', { status: 200, verdict: 'passed' }],
    ['refused', {}, 'POST /pets', { status: 403, expected: { isForbidden: true, status: ['403'] } }],
    ['hole', HOLE, 'DELETE /pets/{id}', { status: 204, verdict: 'failed' }],
    ['wrongly-refused', { 'reader GET /pets': { status: 404 } }, 'GET /pets/{id}', { status: 404 }],
    ['unexpected', { 'reader POST /pets': { status: 500 } }, 'POST /pets', { status: 500 }],
    ['allowed', { 'reader GET /pets': { json: {} } }, 'GET /pets/{id}', { verdict: 'failed' }],
    ['not-tested', { 'reader POST /pets': 'hang up' }, 'POST /pets', { verdict: 'errored' }],
    [
      'not-tested',
      { 'owner GET /stats': { status: 404 }, 'reader GET /stats': { status: 404 } },
      'GET /stats/{year}',
      { verdict: 'skipped', reason: expect.stringContaining('its 404 proves nothing') },
    ],
  ])('is %s with the faults %j', async (outcome, faults, key, rest) => {
    const { access } = await runPets(faults);
    expect(cellOf(access, key, 'reader')).toMatchObject({ outcome, ...rest });
  });

  it('has the id of its result', async () => {
    const { access, results } = await runPets(HOLE);
    const { result } = cellOf(access, 'DELETE /pets/{id}', 'reader');
    expect(results.find(({ id }) => id === result).key).toBe('DELETE /pets/{id} [as reader]');
  });

  it('tells the worst of its iterations', () => {
    const results = [accessTest('GET /a', 'ann'), hole('GET /a', 'ann'), accessTest('GET /a', 'ann')];
    expect(cellOf(accessTablesOf(journalOf(results)), 'GET /a', 'ann').result).toBe(results[1].id);
  });

  it('stays a hole if the baseline holds it', async () => {
    const { code, stdout } = await runPets(HOLE, TABLE, ['--baseline', 'known.json', '--update-baseline']);
    expect(code).toBe(0);
    expect(stdout).toMatch(/~ HOLE 204 \(known\)[^]*Access: 1 hole,/);
  });
});

it('each suite has a table of its own', () => {
  const results = [hole('GET /a', 'ann'), accessTest('GET /a', undefined, { suite: 'Bank' })];
  expect(accessTablesOf(journalOf(results))).toMatchObject([
    { suite: 'Shop', actors: ['ann'], counts: { hole: 1, refused: 0 } },
    { suite: 'Bank', actors: ['default'], counts: { hole: 0, refused: 1 } },
  ]);
});

it('merged shards give the table of a plain run', async () => {
  const { run, project } = await startPets(HOLE);
  const plain = await run();
  for (const shard of [1, 2]) await run(['--shard', `${shard}/2`], `shard-${shard}`);
  const merged = await project.waybill(['report', 'shard-1', 'shard-2', '-r', 'cli']);
  expect(tableIn(merged.stdout)).toBe(tableIn(plain.stdout));
});

it('a run without a table says nothing of access', async () => {
  const project = makeProject();
  const { out } = await report(project, ['cli', 'json', 'markdown'], journalOf([passed('List')]));
  expect(out + project.readAll('out').join()).not.toMatch(/access/i);
});

describe('the terminal', () => {
  const many = Array.from({ length: 400 }, (_, index) => `GET /r${index}`).flatMap((key) =>
    ['ann', 'bob', 'cy'].map((actor) => (key === 'GET /r399' && actor === 'bob' ? hole : accessTest)(key, actor)),
  );

  it('shows a short table whole', async () => {
    const { stdout } = await runPets({ ...HOLE, 'guest GET /stats': { status: 500 } });
    expect(tableIn(stdout).split('\n')).toEqual([
      'Operation          reader         guest',
      'POST /pets         ✓ refused 403',
      'GET /pets/{id}     ✓ allowed 200',
      'DELETE /pets/{id}  ✗ HOLE 204     ✓ refused 403',
      'GET /stats/{year}  ✓ allowed 204  ✗ unexpected 500, not 403',
    ]);
  });

  it('shows the failures of a long table, and counts the rest', async () => {
    expect(tableIn(await print(many)).split('\n')).toEqual([
      'Operation  ann            bob         cy',
      'GET /r399  ✓ refused 403  ✗ HOLE 200  ✓ refused 403',
      '',
      'Only operations with a failure are shown. Of all 400:',
      '  ann: 400 refused',
      '  bob: 1 hole, 399 refused',
      '  cy: 400 refused',
    ]);
  });

  it('shows all of a long table when asked to', async () => {
    const printed = await print(many, { reporterOptions: { cli: { full: true } } });
    expect(tableIn(printed).split('\n')).toHaveLength(401);
  });

  it('says once why cells were not tested', async () => {
    const unsent = { verdict: 'skipped', reason: 'it is unsafe', reply: undefined };
    const printed = await print(['ann', 'bob'].map((actor) => accessTest('POST /a', actor, unsent)));
    expect(printed).toContain('- not tested  - not tested\n\nNot tested: it is unsafe  (POST /a as ann and 1 more)');
  });

  it('puts the actors that do not fit into another grid', async () => {
    const printed = await print(Array.from({ length: 9 }, (_, index) => accessTest('GET /a', `user${index}`)));
    expect(printed.match(/^Operation.*/gm).map((line) => line.match(/user/g).length)).toEqual([7, 2]);
  });

  it("escapes an actor's control characters everywhere", async () => {
    const actor = 'a\u001b[2Jb';
    const refusal = hole('GET /b', actor, { access: { isForbidden: false, status: ['200'] } }, 403);
    const printed = await print([hole('GET /\u001b[2J', actor), refusal]);
    expect(printed).toContain('under `actors`');
    expect(printed).not.toContain('\u001b');
  });
});

it('Markdown has the table in a block that no name can end', async () => {
  const project = makeProject();
  await report(project, ['markdown'], journalOf([accessTest('GET /a', '```@all')]));
  expect(project.read('out/summary.md')).toContain(
    '### Access\n\n````text\nOperation  ```@all\nGET /a     ✓ refused 403\n````\n',
  );
});
