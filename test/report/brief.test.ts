import fc from 'fast-check';
import { expect, it } from 'vitest';
import { createProgress } from '../../src/report/formats/progress.js';
import { failed, journalOf, passed, report, unanswered, wrongId } from '../support/journal.js';
import { makeHost, makeProject } from '../support/project.js';

const many = (length, make) => Array.from({ length }, (_, n) => make(n));
const drifted = (n) => failed(`Drifts ${n}`, {}, [{ ...wrongId, pointer: `#/definitions/Pet/properties/f${n}` }]);
const errored = (n) => unanswered(`Hangs ${n}`, 'errored', `No reply of kind ${n}`);

function answered(status, message) {
  const reply = { status, latencyMs: 1, headers: [], body: message, bytes: 9 };
  const finding = { side: 'provider', part: 'status', expected: '200', actual: String(status) };
  return failed(message, { reply, guesses: [] }, [finding]);
}

const runOf = (crashes, drifts, refusals, hangs = 0) => [
  ...many(refusals, (n) => answered(422, `Refusal ${n}`)),
  ...many(drifts, drifted),
  ...many(crashes, (n) => answered(500, `Crash ${n}`)),
  ...many(hangs, errored),
];

async function print(results, cli = {}) {
  const { out } = await report(makeProject(), ['cli'], journalOf(results), { reporterOptions: { cli } });
  return out;
}

it('tells any long run in a screen', async () => {
  const amount = fc.nat(60);
  const property = fc.asyncProperty(amount, amount, fc.integer({ min: 16, max: 60 }), amount, async (...amounts) => {
    const out = await print(runOf(...amounts));
    expect(out.trimEnd().split('\n').length).toBeLessThanOrEqual(40);
  });
  await fc.assert(property, { seed: 13, numRuns: 30 });
});

it('gives each class a part of the screen, the most important first', async () => {
  expect(await print(runOf(50, 50, 50))).toMatch(
    /Server errors: 50 causes[^]*Crash 0[^]*Drift: 50 causes[^]*Pet\.f0[^]*Needs your input: 50 causes[^]*Refusal 0/,
  );
});

it('says where the rest is', async () => {
  expect(await print(runOf(0, 50, 0))).toContain('waybill report out -r cli --reporter-cli-full');
});

it('tells every failure in full when asked to', async () => {
  const out = await print(runOf(0, 50, 0), { full: true });
  expect(out.match(/^ {3}curl /gm)).toHaveLength(50);
});

it('keeps the detail of a few failures, and ends with their causes', async () => {
  expect(await print(runOf(0, 10, 0))).toMatch(/(curl [^]*?){10}Drift: 10 causes in 10 tests/);
});

it('shortens a long list of skips', async () => {
  const skips = many(60, (n) => unanswered(`Skips ${n}`, 'skipped', `Reason ${n}`));
  expect(await print([passed('List'), ...skips])).toMatch(/- Reason 19 .*\n… and 40 more\n[^]*--reporter-cli-full/);
});

it('lets no outside text steer the terminal from the screen of causes', async () => {
  const out = await print([...runOf(0, 20, 0), answered(500, '\u001b[2J\u009b')]);
  expect(out.replaceAll('\n', '')).not.toMatch(/\p{Cc}/u);
});

it('shows the progress of a long run in a few lines', () => {
  const host = makeHost('.', { NO_COLOR: '1' });
  const { result } = createProgress(host, 120);
  for (const one of many(120, drifted)) result(one);
  expect(host.err.text).toBe('50/120  ✗ 50  Pets › Drifts 49\n100/120  ✗ 100  Pets › Drifts 99\n');
});
