// How a run, and each of its suites, came out.
import { type Result, VERDICTS, type Verdict, isFailure } from '../../model/index.js';
import { SETUP_FOLDER } from '../../runtime/index.js';
import { missingTestsOf } from './observed-review.js';
import { type ReviewedJournal, isKnown, isShard, oncePerJournal, toleratedBecause } from './review.js';
import { whyUnfinished } from './wording.js';

/** What reports show for a result: its verdict, or `known` or `tolerated` if its failure does not fail the run. */
export type ShownVerdict = Verdict | 'known' | 'tolerated';
export const SHOWN_VERDICTS: readonly ShownVerdict[] = [...VERDICTS.slice(0, -1), 'known', 'tolerated', 'skipped'];
export const FAILURES_FIRST: readonly ShownVerdict[] = [
  'failed',
  'errored',
  'blocked',
  'known',
  'tolerated',
  'passed',
  'skipped',
];

export type Counts = Record<ShownVerdict, number>;

export interface SuiteTally {
  name: string;
  counts: Counts;
  /**
   * `broken`: a test failed. `unverified`: its setup failed, or a test got no reply. `untidy`: only its teardown
   * failed.
   */
  state: 'passed' | 'broken' | 'unverified' | 'untidy' | 'unchecked';
  /** Why, for a suite that is neither passed nor broken. */
  remark?: string;
}

export interface Tally {
  /** `empty`: no test was sent. `unfinished`: the run was interrupted or killed. */
  status: 'passed' | 'failed' | 'empty' | 'unfinished';
  counts: Counts;
  suites: SuiteTally[];
}

type Fact = 'setup failed' | 'test failed' | 'no reply' | 'teardown failed' | 'has tests' | 'tested' | 'checked';

export function shownVerdictOf(result: Result): ShownVerdict {
  if (toleratedBecause(result) === undefined) return result.verdict;
  return isKnown(result) ? 'known' : 'tolerated';
}

/** How many tests failed, errored or were blocked. */
export function failingIn({ failed, errored, blocked }: Record<Verdict, number>): number {
  return failed + errored + blocked;
}

export function totalOf(counts: Partial<Counts>): number {
  return Object.values(counts).reduce((sum, amount) => sum + amount, 0);
}

export const tallyOf = oncePerJournal((journal): Tally => {
  const none = (): Counts => Object.fromEntries(SHOWN_VERDICTS.map((verdict) => [verdict, 0])) as Counts;
  const counts = none();
  const suites = new Map<string, { counts: Counts; facts: Set<Fact> }>();
  for (const result of journal.results()) {
    const suite = suites.get(result.suite) ?? { counts: none(), facts: new Set<Fact>() };
    suites.set(result.suite, suite);
    for (const tally of [counts, suite.counts]) tally[shownVerdictOf(result)] += 1;
    if (result.role === 'test') suite.facts.add('has tests');
    for (const fact of factsOf(result)) suite.facts.add(fact);
  }
  const isTested = [...suites.values()].some(({ facts }) => facts.has('tested'));
  return {
    status: statusOf(journal, counts, isTested),
    counts,
    suites: [...suites].map(([name, suite]) => ({ name, counts: suite.counts, ...stateOf(suite.facts) })),
  };
});

function factsOf(result: Result): Fact[] {
  const { role, verdict, operation, checks, folders, reply } = result;
  // One with a reply was sent, and is skipped because nothing checked it.
  if (verdict === 'skipped') return reply && role === 'test' ? ['tested'] : [];
  // These do not count as tested, or a run that is stuck at a known broken login would pass.
  if (isKnown(result) && (verdict === 'blocked' || role !== 'test')) return [];
  if (!isFailure(result) || toleratedBecause(result) !== undefined) {
    // A step without an operation, such as a login, does not count as tested.
    if (role !== 'test' && !operation) return [];
    return checks.length > 0 || verdict !== 'passed' ? ['tested', 'checked'] : ['tested'];
  }
  // Only the Setup folder speaks for the whole suite. A scenario's fixture affects just that scenario.
  if (role === 'setup') return [folders[0] === SETUP_FOLDER ? 'setup failed' : 'no reply'];
  if (role !== 'test') return ['teardown failed'];
  return [verdict === 'failed' ? 'test failed' : 'no reply'];
}

function stateOf(facts: Set<Fact>): Pick<SuiteTally, 'state' | 'remark'> {
  if (facts.has('setup failed')) return { state: 'unverified', remark: 'not verified: its setup failed' };
  if (facts.has('test failed')) return { state: 'broken' };
  if (facts.has('no reply')) return { state: 'unverified', remark: 'not verified: some tests could not be made' };
  if (facts.has('teardown failed')) return { state: 'untidy', remark: 'only its teardown failed' };
  // The provider's own steps in a Pact run are a suite without tests.
  if (facts.has('checked') || !facts.has('has tests')) return { state: 'passed' };
  return { state: 'unchecked', remark: facts.has('tested') ? 'checks nothing' : 'no test was sent' };
}

function statusOf(journal: ReviewedJournal, counts: Counts, isTested: boolean): Tally['status'] {
  if (whyUnfinished(journal)) return 'unfinished';
  // If --bail stopped at a known failure, the tests that never ran may hold a new one.
  const isCutShort = journal.end?.stopped === 'bail' && counts.known > 0;
  if (failingIn(counts) > 0 || isCutShort || journal.baseline?.notUpdated) return 'failed';
  const { notUpdated, otherSuites } = journal.observed ?? {};
  if (missingTestsOf(journal).length > 0 || notUpdated || otherSuites) return 'failed';
  // One of several shards may have nothing to test. The merged report is empty if all of them were.
  if (!isTested && !isShard(journal)) return 'empty';
  return journal.minCoverage?.met === false ? 'failed' : 'passed';
}
