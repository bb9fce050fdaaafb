import { existsSync } from 'node:fs';
import { dump, load } from 'js-yaml';
import { describe, expect, test } from 'vitest';
import { diff } from '../../src/index.js';
import { commitAll } from '../support/git.js';
import { int, json, listOf, named, openapi, record, text } from '../support/openapi.js';
import { makeProject } from '../support/project.js';
import { startServer } from '../support/server.js';

const spec = (Lamp) =>
  openapi(
    {
      'GET /lamps': { responses: { 200: json(listOf(named('Lamp'))) } },
      'GET /lamps/{id}': { operationId: 'getLamp', responses: { 200: json(named('Lamp')) } },
    },
    { schemas: { Lamp } },
  );
const yaml = (document) => dump(document, { noRefs: true });
const OLD = spec(record({ id: int, 'owner?': text, 'state?': { enum: ['on'] } }));
const NEW = spec(record({ id: int, 'state?': { enum: ['on'] }, 'size?': int }));
const FILES = ['diff', 'old.yaml', 'new.yaml'];
const project = (now = NEW, more) => makeProject({ 'old.yaml': yaml(OLD), 'new.yaml': yaml(now), ...more });
const lineOf = (document, words) =>
  yaml(document)
    .split('\n')
    .findIndex((line) => line.includes(words)) + 1;

describe('the terminal', () => {
  test('lists breaks first, each once, with its lines and operations', async () => {
    const { code, stdout } = await project().waybill(FILES);

    expect(code).toBe(1);
    expect(stdout).toBe(`Breaking

✗ Lamp.owner was removed  (old.yaml:${lineOf(OLD, 'owner:')} → new.yaml:${lineOf(NEW, 'Lamp:')})
  In replies of GET /lamps, GET /lamps/{id}

Compatible

+ Lamp.size was added  (old.yaml:${lineOf(OLD, 'Lamp:')} → new.yaml:${lineOf(NEW, 'size:')})
  In replies of GET /lamps, GET /lamps/{id}

1 breaking change, 1 compatible from old.yaml to new.yaml
If a break is meant, record it: run this diff with --accept "REASON", and commit the file.
`);
  });

  test('says that nothing has changed, and writes no file', async () => {
    const same = project(OLD);

    expect(await same.waybill(FILES)).toMatchObject({ code: 0, output: 'No change from old.yaml to new.yaml\n' });
    expect(existsSync(same.path('waybill-report'))).toBe(false);
  });

  test('a warning fails nothing', async () => {
    const now = structuredClone(OLD);
    now.paths['/lamps/{id}'].get.operationId = 'readLamp';

    expect(await project(now).waybill(FILES)).toMatchObject({ code: 0, stdout: expect.stringContaining('1 warning') });
  });

  test("a spec's text cannot steer the terminal or the CI server", async () => {
    const now = spec(record({ id: int, 'owner?': text, 'state?': { enum: ['on'] }, 'a\n::error::\u001b[2J?': int }));
    const { stdout } = await project(now).waybill([...FILES, '-r', 'cli,github']);

    expect(stdout).not.toMatch(/^::error/m);
    expect(stdout).not.toContain('\u001b');
  });
});

describe('where the specs come from', () => {
  test('a revision and a URL', async () => {
    const repository = makeProject({ 'api.yaml': yaml(OLD) });
    commitAll(repository.dir);
    const server = await startServer(() => ({ json: NEW }));
    const { stdout } = await repository.waybill(['diff', 'git:main:api.yaml', `${server.url}/api.json`]);

    expect(stdout).toContain(
      `Lamp.owner was removed  (git:main:api.yaml:${lineOf(OLD, 'owner:')} → ${server.url}/api.json:1)`,
    );
  });

  test('a schema that moves to a file of its own is no change', async () => {
    const split = JSON.stringify(spec()).replaceAll('#/components/schemas/Lamp', 'lamp.yaml');
    const { stdout } = await project(JSON.parse(split), { 'lamp.yaml': yaml(OLD.components.schemas.Lamp) }).waybill(
      FILES,
    );

    expect(stdout).toMatch(/^No change/);
  });

  test('an overlay mends both', async () => {
    const actions = [{ target: '$.components.schemas.Lamp.properties.id', update: { nullable: true } }];
    const overlay = { overlay: '1.0.0', info: { title: 'Mends', version: '1' }, actions };
    const now = spec({
      ...OLD.components.schemas.Lamp,
      properties: { ...OLD.components.schemas.Lamp.properties, id: { ...int, nullable: true } },
    });

    expect(
      (await project(now, { 'mends.json': overlay }).waybill([...FILES, '--overlay', 'mends.json'])).stdout,
    ).toMatch(/^No change/);
  });

  test('of several APIs, the one with the new spec gives the settings', async () => {
    const apis = { other: { spec: 'other.yaml' }, lamps: { spec: 'new.yaml', acceptedBreaks: 'lamps.yaml' } };
    const several = project(NEW, { 'waybill.yaml': yaml({ apis }) });

    expect((await several.waybill([...FILES, '--accept', 'Unused'])).stdout).toContain('Wrote lamps.yaml');
  });

  test('an old spec with no operation gets a warning', async () => {
    const { stderr } = await project(NEW, { 'old.yaml': yaml(openapi({})) }).waybill(FILES);

    expect(stderr).toContain('The old spec has no operation, so nothing can break');
  });

  test('an operation that cannot be read is named', async () => {
    const { stderr } = await project({ ...OLD, paths: { ...OLD.paths, '/x': { get: 'later' } } }).waybill(FILES);

    expect(stderr).toMatch(/new\.yaml:\d+: GET \/x is not a map.*\[operation-not-read\]/);
  });

  test.each([
    [['diff', 'old.yaml'], 'The argument "new" is missing'],
    [[...FILES, 'more.yaml'], 'There are too many arguments'],
    [['diff', 'old.yaml', 'absent.yaml'], '[file-not-found]'],
    [[...FILES, '-r', 'junit'], '"diff" has no reporter "junit"'],
  ])('%j is bad usage', async (args, words) => {
    expect(await project().waybill(args)).toMatchObject({
      code: 2,
      stdout: '',
      stderr: expect.stringContaining(words),
    });
  });
});

describe('reports', () => {
  test('json holds each change as data', async () => {
    const lamps = project();
    await lamps.waybill([...FILES, '-r', 'json']);
    const report = JSON.parse(lamps.read('waybill-report/diff.json'));

    expect(report).toMatchObject({
      version: 1,
      status: 'failed',
      counts: { breaking: 1, warning: 0, accepted: 0, compatible: 1 },
    });
    expect(report.changes[0]).toEqual({
      level: 'breaking',
      rule: 'removed',
      at: 'Lamp.owner',
      field: 'owner',
      message: 'was removed',
      owner: 'Lamp',
      schema: 'Lamp',
      old: { file: 'old.yaml', line: lineOf(OLD, 'owner:'), pointer: '#/components/schemas/Lamp/properties/owner' },
      new: { file: 'new.yaml', line: lineOf(NEW, 'Lamp:'), pointer: '#/components/schemas/Lamp' },
      uses: [
        { operation: 'GET /lamps', part: 'body', direction: 'reply', status: '200' },
        { operation: 'GET /lamps/{id}', operationId: 'getLamp', part: 'body', direction: 'reply', status: '200' },
      ],
    });
  });

  test("markdown shows a spec's text only as code", async () => {
    const lamps = project(spec(record({ id: int, 'owner?': text, 'state?': { enum: ['on', '` @team <img>'] } })));
    await lamps.waybill([...FILES, '-r', 'markdown', '--reporter-markdown-export', 'out.md']);

    expect(lamps.read('out.md')).toContain('- `` Lamp.state may now be "` @team <img>" ``');
  });

  test('markdown leaves room in a comment for the summary of a run', async () => {
    const fields = Array.from({ length: 2000 }, (_, at) => [`field${at}?`, int]);
    const lamps = project(OLD, { 'old.yaml': yaml(spec(record(Object.fromEntries(fields)))) });
    await lamps.waybill([...FILES, '-r', 'markdown']);
    const markdown = lamps.read('waybill-report/diff.md');

    expect(Buffer.byteLength(markdown)).toBeLessThanOrEqual(18_000);
    expect(markdown).toMatch(/… and \d+ more, which diff.json lists/);
  });

  test('in GitHub Actions, a break is an error on its line of the new spec, and is in the job summary', async () => {
    const lamps = project();
    const { stdout } = await lamps.waybill(FILES, { GITHUB_ACTIONS: 'true', GITHUB_STEP_SUMMARY: 'job.md' });

    expect(stdout).toContain(
      `::error file=new.yaml,line=${lineOf(NEW, 'Lamp:')},title=Breaking change%3A Lamp::Lamp.owner was removed%0AIn replies`,
    );
    expect(lamps.read('job.md')).toContain('## waybill diff: ❌ Breaking');
  });

  test("the reporters of waybill.yaml are the run's, and are not used", async () => {
    const settings = { reporters: ['qase', 'json'], reporterOptions: { json: { export: 'run.json' } } };
    const lamps = project(NEW, { 'waybill.yaml': yaml(settings) });
    await lamps.waybill([...FILES, '-r', 'json']);

    expect(existsSync(lamps.path('run.json'))).toBe(false);
    expect((await lamps.waybill(FILES)).code).toBe(1);
  });

  test('the library gives the changes', async () => {
    const outcome = await diff({ old: 'old.yaml', new: 'new.yaml', host: { cwd: project().dir, env: {} } });

    expect(outcome).toMatchObject({ status: 'failed', changes: [{ at: 'Lamp.owner' }, { at: 'Lamp.size' }] });
  });
});

describe('accepted breaks', () => {
  const FILE = 'waybill-breaks.yaml';
  const withStates = (...values) => spec(record({ id: int, 'owner?': text, 'state?': { enum: ['on', ...values] } }));

  test('--accept records each break with its reason', async () => {
    const lamps = project();
    await lamps.waybill([...FILES, '--accept', 'No client reads it']);

    expect(load(lamps.read(FILE))).toEqual({
      version: 1,
      accepted: [{ rule: 'removed', at: 'Lamp.owner', reason: 'No client reads it' }],
    });
  });

  test('a recorded break passes, and is still shown', async () => {
    const lamps = project();
    await lamps.waybill([...FILES, '--accept', 'No client reads it']);

    expect(await lamps.waybill(FILES)).toMatchObject({
      code: 0,
      stdout: expect.stringMatching(/Accepted\n\n○ Lamp.owner .*\n +Reason: No client reads it/),
    });
  });

  test('it does not accept a further break at the same place', async () => {
    const lamps = project(withStates('off'));
    await lamps.waybill([...FILES, '--accept', 'Clients are ready']);
    lamps.write('new.yaml', yaml(withStates('off', 'dim')));

    expect((await lamps.waybill(FILES)).code).toBe(1);
  });

  test('nor one that reads the same in other operations', async () => {
    const sharing = (...names) => {
      const replying = (name) => ({ responses: { 200: { $ref: `#/components/responses/${name}` } } });
      const document = openapi({ 'GET /a': replying('A'), 'GET /b': replying('B') });
      document.components.responses = Object.fromEntries(
        ['A', 'B'].map((name) => [name, json(record(names.includes(name) ? { id: int } : {}))]),
      );
      return yaml(document);
    };
    const lamps = makeProject({ 'old.yaml': sharing('A', 'B'), 'new.yaml': sharing('B') });
    await lamps.waybill([...FILES, '--accept', 'Unused']);
    lamps.write('new.yaml', sharing());

    expect((await lamps.waybill(FILES)).stdout).toContain('1 breaking change, 1 accepted');
  });

  test('an entry without details accepts any', async () => {
    const entry = 'accepted:\n  - { rule: values-added, at: Lamp.state, reason: Clients ignore unknown states }\n';

    expect((await project(withStates('off', 'dim'), { [FILE]: entry }).waybill(FILES)).code).toBe(0);
  });

  test('--accept keeps the entries and the comments of the file', async () => {
    const written = '# Ours\naccepted:\n- rule: removed\n  at: Old.x\n  reason: Gone # in May\n';
    const lamps = project(NEW, { [FILE]: written });
    await lamps.waybill([...FILES, '--accept', 'Unused']);

    expect(lamps.read(FILE)).toBe(`version: 1
# Ours
accepted:
  - rule: removed
    at: Old.x
    # in May
    reason: Gone
  - rule: removed
    at: Lamp.owner
    reason: Unused
`);
  });

  test('a file that is named .json is written as JSON', async () => {
    const lamps = project();
    await lamps.waybill([...FILES, '--accept', 'Unused', '--accepted-breaks', 'breaks.json']);

    expect(JSON.parse(lamps.read('breaks.json')).accepted).toEqual([
      { rule: 'removed', at: 'Lamp.owner', reason: 'Unused' },
    ]);
  });

  test('an entry that matches no change is named', async () => {
    const { stdout } = await project(OLD, {
      [FILE]: 'accepted:\n  - { rule: removed, at: Lamp.owner, reason: Gone }\n',
    }).waybill(FILES);

    expect(stdout).toContain(`1 accepted break matches no change, so you can delete it: ${FILE}:2`);
  });

  test.each([
    ['accepted:\n  - { rule: removed, at: Lamp.owner }\n', `${FILE}:2: The key "reason" is missing`],
    ['accepted:\n  - { rule: removed, at: Lamp.owner, reason: " " }\n', 'must say why the break is meant'],
    ['accepted:\n  - { rule: remove, at: Lamp.owner, reason: x }\n', 'Did you mean "removed"?'],
    ['version: 2\n', '[breaks-too-new]'],
  ])('%j is refused', async (written, words) => {
    expect(await project(NEW, { [FILE]: written }).waybill(FILES)).toMatchObject({
      code: 2,
      stderr: expect.stringContaining(words),
    });
  });
});
