import fc from 'fast-check';
import { expect, test } from 'vitest';
import { commands } from '../../src/cli/commands/index.js';
import { exitCodeOf } from '../../src/cli/exit-code.js';
import { parseCommandLine } from '../../src/cli/parse.js';

const parse = (line) => parseCommandLine(typeof line === 'string' ? line.split(' ').filter(Boolean) : line, commands);

test('the classic Newman line', async () => {
  const { flags } = await parse([
    ...'run api.json -e stage.json -r qase --reporter-qase-logging --reporter-qase-runName'.split(' '),
    '[API] Stage',
    ...'--reporter-qase-run-description=-a=b --reporter-qase-rootSuiteTitle 007'.split(' '),
  ]);
  expect(flags).toMatchObject({ collection: ['api.json'], environment: 'stage.json', reporters: ['qase'] });
  expect(flags.reporterOptions).toEqual({
    qase: { logging: true, runName: '[API] Stage', runDescription: '-a=b', rootSuiteTitle: '007' },
  });
});

test.each([
  '--env-var a=1',
  '--folder A --folder B',
  '-r cli',
  '--bail',
  '--bail failure',
  '-k',
  '--color',
  '--reporter-qase-logging',
])('%s leaves the argument after it alone', async (flags) =>
  expect((await parse(`run ${flags} 010`)).flags.collection).toEqual(['010']),
);

test('a value arrives as it was typed', async () => {
  const value = fc.string({ unit: fc.constantFrom(...'a0.,= "\'-$é'), minLength: 1 }).filter((text) => text[0] !== '-');
  await fc.assert(
    fc.asyncProperty(value, value, async (one, other) => {
      const { flags } = await parse(['run', '--folder', one, '--folder', other, '--spec', 'first', '--spec', one]);
      expect([flags.folder, flags.spec]).toEqual([[one, other], one]);
    }),
  );
});

test('a switch is on, off or unsaid', async () => {
  const { flags } = await parse('run --read-only=yes --no-strict --insecure=0');
  expect(flags).toMatchObject({
    readOnly: true,
    strict: false,
    insecure: false,
    bail: undefined,
    reporters: undefined,
  });
});

test("Newman's cosmetic flags give a warning", async () => {
  const { warnings, color } = await parse('run c.json --verbose --color off');
  expect([warnings.map(({ message }) => message), color]).toEqual([["Newman's --verbose has no effect here"], 'off']);
});

test.each([
  ['', /A command must come first/],
  ['rnu', /Did you mean "run"/],
  ['run --baseUrl x', /no flag --baseUrl.*Did you mean "--base-url"/s],
  ['build --reporter-qase-logging', /no flag --reporter-qase-logging/],
  ['run --spec', /--spec needs a value/],
  ['run --spec --strict', /--spec needs a value/],
  ['run --no-spec', /--spec needs a value/],
  ['run --read-only=perhaps', /--read-only needs true or false/],
  ['run --reporter-qase', /names no option/],
  ['run c.json --export-environment e.json', /Newman's --export-environment.*journal/s],
  ['run c.json --no-insecure-file-read', /--working-dir/],
  ['run --header Authorization: Bearer canary', /^There are too many arguments(?!.*canary)/s],
  ['report', /"dir" is missing/],
])('"%s" is refused', (line, message) => expect(parse(line)).rejects.toThrow(message));

test('help names every command, and every flag of one', async () => {
  for (const line of ['--help', 'help', '-h']) {
    const { text } = await parse(line);
    for (const { name } of commands) expect(text).toContain(`waybill ${name}`);
  }
  expect((await parse('run --help')).text).toMatch(/--base-url.*--reporter-NAME-OPTION/s);
  expect((await parse('help report')).text).toContain('--report-dir');
  expect((await parse('report help')).args).toEqual(['help']);
});

test('exit codes rank: a signal, bad input, undelivered, failed', () => {
  const endings = [{}, { failed: true }, { failed: true, undelivered: true }, { badInput: true }];
  const signalled = [{ undelivered: true, signal: 'SIGINT' }, { signal: 'SIGTERM' }];
  expect([...endings, ...signalled].map(exitCodeOf)).toEqual([0, 1, 3, 2, 130, 143]);
});

test('a second spec or environment does not replace the first in silence', async () => {
  const { warnings } = await parse('run --spec a --spec b -e x -e y --base-url u --base-url v');
  expect(warnings.map(({ message }) => message)).toEqual([
    'Only the last --spec is used',
    'Only the last --environment is used',
  ]);
  expect((await parse('run --spec a -e x')).warnings).toEqual([]);
});
