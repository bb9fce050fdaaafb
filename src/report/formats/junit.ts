import { printable } from '../../core/index.js';
import type { Result, Verdict } from '../../model/index.js';
import {
  type ReviewedJournal,
  classedHeadlineOf,
  describeWarning,
  displayNameOf,
  exchangeOf,
  missingTestsOf,
  toleratedBecause,
  whyUnfinished,
} from '../analysis/index.js';
import type { PrepareReporter } from '../types.js';
import { explain } from './explain.js';
import { fileReporter } from './file.js';
import { describeNoUpdate } from './baseline-lines.js';
import { describeLoss, describeObservedFault } from './observed-lines.js';
import { describeEmptiness, describeShortfall } from './summary.js';

export const prepare: PrepareReporter = fileReporter('junit.xml', render);

/** CI servers count a skipped test as green, so a blocked one is an error. */
const OUTCOMES = {
  passed: undefined,
  failed: { tag: 'failure', counter: 'failures' },
  errored: { tag: 'error', counter: 'errors' },
  blocked: { tag: 'error', counter: 'errors' },
  skipped: { tag: 'skipped', counter: 'skipped' },
} as const satisfies Record<Verdict, unknown>;

/** JUnit has no element for a known or tolerated failure, so it becomes a skipped test with the reason. */
const outcomeOf = (result: Result): (typeof OUTCOMES)[Verdict] =>
  OUTCOMES[toleratedBecause(result) === undefined ? result.verdict : 'skipped'];

type Totals = Record<'tests' | 'failures' | 'errors' | 'skipped' | 'ms', number>;

function* render(journal: ReviewedJournal): Iterable<string> {
  // The counts come before the tests, so the journal is read twice.
  const total = emptyTotals();
  const suites = new Map<string, Totals>();
  for (const result of resultsOf(journal)) {
    const suite = suites.get(result.suite) ?? emptyTotals();
    suites.set(result.suite, suite);
    const counter = outcomeOf(result)?.counter;
    for (const tally of [total, suite]) {
      tally.tests += 1;
      tally.ms += result.durationMs;
      if (counter) tally[counter] += 1;
    }
  }

  const timestamp = new Date(journal.start.startedAt).toISOString().slice(0, 19);
  const counts = ({ ms, ...rest }: Totals): string => attributes({ ...rest, time: seconds(ms) });
  const unique = uniqueNames();
  let open: string | undefined;
  yield `<?xml version="1.0" encoding="UTF-8"?>\n<testsuites name="waybill"${counts(total)}>\n`;
  for (const result of resultsOf(journal)) {
    if (result.suite !== open) {
      if (open !== undefined) yield '  </testsuite>\n';
      open = result.suite;
      yield `  <testsuite${attributes({ name: open, timestamp })}${counts(suites.get(open) as Totals)}>\n`;
    }
    yield testCase(result, unique);
  }
  yield `${open === undefined ? '' : '  </testsuite>\n'}</testsuites>\n`;
}

/** Adds an errored test for each problem of the whole run. Without it, CI would show only passing tests. */
function* resultsOf(journal: ReviewedJournal): Iterable<Result> {
  yield* journal.results();
  const { id, startedAt } = journal.start;
  const test = { id, key: id, suite: 'waybill run', folders: [], order: 0, iteration: 0 };
  const nothing = { durationMs: 0, checks: [], warnings: [], cases: {}, inputs: [] };
  const reasons = {
    'The run finishes': whyUnfinished(journal),
    'A test is sent': describeEmptiness(journal),
    'Coverage is high enough': describeShortfall(journal),
    'The baseline is updated': describeNoUpdate(journal),
    'The observed file can be used': describeObservedFault(journal),
  };
  const missing = missingTestsOf(journal).map(
    (loss) => [`${loss.test} still runs`, describeLoss(journal, loss)] as const,
  );
  for (const [name, reason] of [...Object.entries(reasons), ...missing]) {
    if (reason)
      yield { type: 'result', role: 'test', verdict: 'errored', name, reason, startedAt, ...test, ...nothing };
  }
}

function testCase(result: Result, unique: (classname: string, name: string) => string): string {
  const { suite, folders, verdict, warnings, durationMs } = result;
  // Jenkins reads each dot as a step into a package.
  const classname = [suite, ...folders].map((name) => printable(name).replaceAll('.', '_')).join('.');
  const name = unique(classname, printable(displayNameOf(result)));
  const head = `    <testcase${attributes({ classname, name, time: seconds(durationMs) })}`;

  const children: string[] = [];
  const tag = outcomeOf(result)?.tag;
  const tolerated = toleratedBecause(result);
  const message = tag ? `${classedHeadlineOf(result)}${tolerated ? ` (${tolerated})` : ''}` : '';
  if (tag === 'skipped') children.push(`<skipped${attributes({ message })}/>`);
  else if (tag) {
    const lines = [exchangeOf(result), ...explain(result)].map(escape).join('\n').trim();
    children.push(`<${tag}${attributes({ type: verdict, message })}>${lines}</${tag}>`);
  }
  if (warnings.length > 0) {
    children.push(
      `<system-out>${warnings.map((one) => escape(`Warning: ${describeWarning(one)}`)).join('\n')}</system-out>`,
    );
  }
  return children.length === 0 ? `${head}/>\n` : `${head}>\n      ${children.join('\n      ')}\n    </testcase>\n`;
}

/** GitLab shows only one of two tests with the same class and name. */
function uniqueNames(): (classname: string, name: string) => string {
  const uses = new Map<string, number>();
  return function unique(classname, name): string {
    const key = `${classname}\n${name}`;
    const use = (uses.get(key) ?? 0) + 1;
    uses.set(key, use);
    return use === 1 ? name : unique(classname, `${name} (${use})`);
  };
}

function emptyTotals(): Totals {
  return { tests: 0, failures: 0, errors: 0, skipped: 0, ms: 0 };
}

function seconds(ms: number): string {
  return (ms / 1000).toFixed(3);
}

function attributes(values: Record<string, string | number>): string {
  return Object.entries(values)
    .map(([name, value]) => ` ${name}="${escape(String(value)).replaceAll('"', '&quot;')}"`)
    .join('');
}

function escape(text: string): string {
  const allowed = printable(text).replace(/[\ufffe\uffff]/g, '\ufffd');
  return allowed.replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('>', '&gt;');
}
