import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { run } from '../../src/index.js';
import { renderMarkdown } from '../../src/report/formats/markdown.js';
import { failed, journalOf, passed, report, unanswered, wrongId } from '../support/journal.js';
import { int, json, openapi, record } from '../support/openapi.js';
import { makeHost, makeProject } from '../support/project.js';
import { startServer } from '../support/server.js';

/** A run with this text wherever a spec or a server has a say. */
function journalWith(text) {
  const finding = { ...wrongId, at: text, expected: text, actual: text, place: { file: text, line: 1 } };
  const more = { suite: `1${text}`, folders: [text], operation: { key: text }, warnings: [finding] };
  const others = ['errored', 'blocked', 'skipped'].map((verdict) =>
    unanswered(text, verdict, text, { suite: text, folders: [] }),
  );
  const journal = journalOf([failed(text, more, [finding]), failed(text, more, [finding]), ...others]);
  journal.suites[0].operations = [{ key: `2${text}`, statuses: ['200'] }];
  return {
    ...journal,
    baseline: { file: text, fixed: [{ suite: text, test: text, failure: text }], updated: { added: 0, removed: 1 } },
  };
}

const hostile = fc
  .array(
    fc.constantFrom(
      '`',
      '```',
      '\n',
      '\r',
      ' ',
      '\\',
      '%0A',
      '::error::',
      '##[error]',
      '##vso[x]',
      '<b>',
      '@all',
      '[a](b)',
      '*',
    ),
    { minLength: 1 },
  )
  .map((parts) => `${parts.join('')}EVIL`);
const manyFailures = (amount) =>
  journalOf(
    Array.from({ length: amount }, (_, n) =>
      failed(`Test ${n}`, {}, [{ ...wrongId, at: `$.f${n}`, actual: 'é'.repeat(200) }]),
    ),
  );

describe('github', () => {
  it('is on in GitHub Actions unless -r says otherwise, and annotates the line from the root of the checkout', async () => {
    const spec = openapi({ 'GET /a': { summary: 'Get: a, 100%', responses: { 200: json(record({ n: int })) } } });
    const project = makeProject({ 'svc/api.json': spec, 'svc/waybill.yaml': 'reporters: [junit]', summary: 'Earlier' });
    const server = await startServer(() => ({ json: { n: '5%' } }));
    const env = { GITHUB_ACTIONS: 'true', GITHUB_WORKSPACE: project.dir, GITHUB_STEP_SUMMARY: project.path('summary') };
    const printed = async (more, variables = env) => {
      const host = makeHost(project.path('svc'), variables);
      await run({ spec: 'api.json', baseUrl: server.url, host, ...more });
      return host.out.text;
    };
    const line =
      project
        .read('svc/api.json')
        .split('\n')
        .findIndex((one) => one.includes('"n": {')) + 1;
    expect(await printed()).toBe(
      `::error file=svc/api.json,line=${line},title=Drift%3A A › Get%3A a%2C 100%25::$.n: expected an integer, got "5%25"%0AAt GET /a 200 body.n%0AIn A › Get: a, 100%25\n`,
    );
    expect(project.read('summary')).toMatch(/^Earlier\n## waybill: ❌ Failed[^]*curl /);
    expect([await printed({ reporters: 'json' }), await printed({}, {})]).toEqual(['', '']);
  });

  it('names no file outside the checkout', async () => {
    const results = ['../api.yaml', 'https://example.com/api.yaml'].map((file) =>
      failed(file, {}, [{ ...wrongId, place: { file, line: 3 } }]),
    );
    const { out } = await report(makeProject(), ['github'], journalOf(results));
    expect(out.match(/^::error title=/gm)).toHaveLength(2);
  });

  it('stays within the limits of a step, and a summary that cannot be written is only a warning', async () => {
    const project = makeProject({ summary: 'x'.repeat(900_000) });
    const { out } = await report(project, ['github'], manyFailures(2000), { env: { GITHUB_STEP_SUMMARY: 'summary' } });
    expect(out.match(/^::error/gm)).toHaveLength(10);
    expect(out).toContain('1991 more');
    expect(Buffer.byteLength(project.read('summary'))).toBeLessThan(2 ** 20);
    const lost = await report(project, ['github'], manyFailures(1), { env: { GITHUB_STEP_SUMMARY: 'no/such' } });
    expect(lost).toMatchObject({ undelivered: [], err: expect.stringContaining('ENOENT') });
  });
});

describe('markdown', () => {
  it('fits a comment, and says what it left out', async () => {
    const project = makeProject();
    await report(project, ['markdown'], manyFailures(2000));
    const text = project.read('out/summary.md');
    expect(Buffer.byteLength(text)).toBeLessThan(65_536);
    expect(text.match(/^- `/gm).length + Number(/… and (\d+) more/.exec(text)[1])).toBe(2000);
  });

  it('holds outside text only in code', () => {
    // CommonMark: a block ends at a fence at least as long, and a span at a run of the same length.
    const outsideCode = (text) =>
      text.replace(/^(`{3,})text\n[^]*?^ {0,3}\1`* *$/gm, '').replace(/(?<!`)(`+)(?!`).*?(?<!`)\1(?!`)/g, '');
    fc.assert(
      fc.property(hostile, (text) => {
        const markdown = renderMarkdown(journalWith(text), 60_000);
        expect(markdown).toContain('EVIL');
        expect(outsideCode(markdown)).not.toMatch(/EVIL|`|@|<b>/);
      }),
    );
  });

  it('is two lines for a green run', () => {
    expect(renderMarkdown(journalOf([passed('A')]), 60_000)).toBe(
      '## waybill: ✅ Passed\n\n**1 test in 1.5 s:** 1 passed\n',
    );
  });
});

it('lets no outside text become a command of a CI server', async () => {
  const project = makeProject();
  await fc.assert(
    fc.asyncProperty(hostile, async (text) => {
      const print = async (name, words) => (await report(project, [name], journalWith(words))).out;
      const [terminal, annotations] = [await print('cli', text), await print('github', text)];
      expect(terminal + renderMarkdown(journalWith(text), 60_000)).not.toMatch(/^\s*::\w|##\w*\[/m);
      expect(annotations).toMatch(/^(::(error|warning|notice) (\w+=[^:,\r\n]*,?)+::.*\n)+$/);
      expect(annotations.split('\n')).toHaveLength((await print('github', 'plain')).split('\n').length);
    }),
    { numRuns: 30 },
  );
});
