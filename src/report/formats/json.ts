import { stringifyJson } from '../../core/index.js';
import { JOURNAL_VERSION, leftoversOf } from '../../journal/index.js';
import {
  type RankedCause,
  type ReviewedJournal,
  accessTablesOf,
  classOfTest,
  coverageOf,
  nameInSpec,
  rankedCausesOf,
  tallyOf,
  whyUnfinished,
} from '../analysis/index.js';
import type { PrepareReporter } from '../types.js';
import { fileReporter } from './file.js';

export const prepare: PrepareReporter = fileReporter('report.json', render);

function* render(journal: ReviewedJournal): Iterable<string> {
  const { start, end, counts, suites, baseline, observed, minCoverage } = journal;
  const { id, waybill, startedAt, shard } = start;
  const finished = whyUnfinished(journal) === undefined;
  const run = {
    id,
    waybill,
    startedAt,
    endedAt: end?.endedAt,
    shard,
    finished,
    stopped: end?.stopped,
    status: tallyOf(journal).status,
  };
  const access = accessTablesOf(journal);
  const head = {
    version: JOURNAL_VERSION,
    run,
    counts,
    baseline,
    observed,
    minCoverage,
    coverage: coverageOf(journal),
    access: access.length > 0 ? access : undefined,
    suites,
    leftovers: leftoversOf(journal),
    causes: rankedCausesOf(journal).map(showCause),
  };

  yield `${stringifyJson(head).slice(0, -1)},"results":[`;
  let separator = '\n';
  for (const { original: _, observation: _observation, ...result } of journal.results()) {
    yield separator + stringifyJson({ ...result, class: classOfTest(result) });
    separator = ',\n';
  }
  yield '\n]}\n';
}

function showCause(cause: RankedCause): object {
  const { title, exchange, finding, message, guesses, tests, blocked } = cause;
  const [inSpec, place] = [finding && nameInSpec(finding), finding?.place];
  const writtenAt = finding?.writtenAt;
  const results = tests.map(({ id }) => id);
  return { class: cause.class, title, exchange, inSpec, place, writtenAt, message, guesses, results, blocked };
}
