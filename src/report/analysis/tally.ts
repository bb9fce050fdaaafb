// How a run, and each of its suites, came out.
import { type Result, VERDICTS, type Verdict, isFailure } from '../../model/index.js';
import { SETUP_FOLDER } from '../../runtime/index.js';
import { type ReviewedJournal, excuseOf, isKnown, isShard, oncePerJournal } from './review.js';
import { whyUnfinished } from './wording.js';

/** A verdict, or else why it does not fail the run. */
export type Standing = Verdict | 'known' | 'tolerated';
export const STANDINGS: readonly Standing[] = [...VERDICTS.slice(0, -1), 'known', 'tolerated', 'skipped'];

export type Counts = Record<Standing, number>;

export interface SuiteTally {
  name: string;
  counts: Counts;
  /** `broken`: a test failed. `unverified`: its tests could not tell. `untidy`: only its teardown failed. */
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

export function standingOf(result: Result): Standing {
  if (excuseOf(result) === undefined) return result.verdict;
  return isKnown(result) ? 'known' : 'tolerated';
}

export const tallyOf = oncePerJournal((journal): Tally => {
  const none = (): Counts => Object.fromEntries(STANDINGS.map((standing) => [standing, 0])) as Counts;
  const counts = none();
  const suites = new Map<string, { counts: Counts; facts: Set<Fact> }>();
  for (const result of journal.results()) {
    const suite = suites.get(result.suite) ?? { counts: none(), facts: new Set<Fact>() };
    suites.set(result.suite, suite);
    for (const tally of [counts, suite.counts]) tally[standingOf(result)] += 1;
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
  const { role, verdict, operation, checks, folders } = result;
  if (verdict === 'skipped') return [];
  // A baseline that holds a broken login must not make a run green that never got past it.
  if (isKnown(result) && (verdict === 'blocked' || role !== 'test')) return [];
  if (!isFailure(result) || excuseOf(result) !== undefined) {
    // A login that worked is no test.
    if (role !== 'test' && !operation) return [];
    return checks.length > 0 || verdict !== 'passed' ? ['tested', 'checked'] : ['tested'];
  }
  // The setup of one folder, such as a scenario's fixture, says nothing about the others.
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
  // What a bailed run never reached may hold a new failure.
  const isCutShort = journal.end?.stopped === 'bail' && counts.known > 0;
  if (counts.failed + counts.errored + counts.blocked > 0 || isCutShort || journal.baseline?.notUpdated)
    return 'failed';
  // One of several shards may have nothing to test. The merged report tells if none had.
  if (!isTested && !isShard(journal)) return 'empty';
  return journal.minCoverage?.met === false ? 'failed' : 'passed';
}
