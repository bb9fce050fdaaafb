// A cause names no test, and a journal does not say which schemas a reply was judged by. So a cause that did not occur
// is fixed only if no test of the run could have hidden it.
import { successStatuses } from '../../../core/index.js';
import type { Journal, Suite } from '../../../journal/index.js';
import type { Result } from '../../../model/index.js';
import { isShard } from '../review.js';
import { failuresOf } from '../wording.js';
import { isJudged } from '../outage.js';
import { type CauseParts, parseCause } from './cause.js';
import type { Entry } from './entry.js';
import { stopsChecks } from './signature.js';

const EMPTY_LIST = /\[\s*\]/;

/** For causes that a run did not show: whether each is fixed. Those of a suite that ran only in part are left out. */
export function proveFixed(causes: Entry[], journal: Journal): Map<Entry, boolean> {
  const suites = causes.length > 0 ? wholeSuitesOf(journal) : [];
  const searches = suites.flatMap((suite) =>
    causes.filter((entry) => entry.suite === suite.name).map((entry) => new Search(entry, suite)),
  );
  for (const result of searches.length > 0 ? journal.results() : []) {
    for (const search of searches) search.add(result);
  }
  return new Map(searches.map((search) => [search.entry, search.isFixed()]));
}

/** The suites that have a result for each of their operations, which after `--only` they have not. */
function wholeSuitesOf(journal: Journal): Suite[] {
  if (isShard(journal) || !journal.end || journal.end.stopped) return [];
  const met = new Set<string>();
  for (const { suite, operation } of journal.results()) met.add(JSON.stringify([suite, operation?.key]));
  return journal.suites.filter(({ name, operations = [] }) =>
    operations.every(({ key }) => met.has(JSON.stringify([name, key]))),
  );
}

/** Looks through the results of a run for the place of one cause. */
class Search {
  readonly #cause: CauseParts;
  /** The keys of the operations that may use the schema. Unknown if the run had no spec, and then nothing is proved. */
  readonly #users?: Set<string>;
  #isSeen = false;
  #mayBeHidden = false;

  constructor(
    readonly entry: Entry,
    { operations }: Suite,
  ) {
    this.#cause = parseCause(entry.failure);
    const { operation, isOutermost } = this.#cause;
    const users = operations?.filter(({ key, statuses }) =>
      operation ? key === operation : isOutermost || successStatuses(statuses).join() !== '204',
    );
    this.#users = users && new Set(users.map(({ key }) => key));
  }

  add(result: Result): void {
    const { suite, operation, role, verdict, reply } = result;
    if (suite !== this.entry.suite || !operation || !this.#users?.has(operation.key)) return;
    if (!isCheckedWhole(result)) {
      // A clean-up is skipped when nothing is left to remove.
      this.#mayBeHidden ||= role === 'test' || verdict !== 'skipped';
      return;
    }
    const { field, isOutermost, isUndeclared } = this.#cause;
    // The text is searched, since the journal may have cut it.
    const body = reply?.body ?? '';
    const hasField = field !== undefined && [`"${field}"`, `<${field}>`].some((name) => body.includes(name));
    this.#isSeen ||= hasField || field === undefined || isUndeclared;
    this.#mayBeHidden ||= !hasField && !isOutermost && EMPTY_LIST.test(body);
  }

  isFixed(): boolean {
    const hasLeftTheSpec = this.#cause.operation !== undefined && this.#users?.size === 0;
    return hasLeftTheSpec || (this.#isSeen && !this.#mayBeHidden);
  }
}

function isCheckedWhole(result: Result): boolean {
  return isJudged(result) && !failuresOf(result).some(stopsChecks) && !result.checks.some(({ unchecked }) => unchecked);
}
