import { count, percentile, shorten } from '../../core/index.js';
import { leftoversOf } from '../../journal/index.js';
import { isFailure } from '../../model/index.js';
import {
  type ReviewedJournal,
  classedHeadlineOf,
  exchangeOf,
  failingIn,
  missingTestsOf,
  suitePrefix,
  titleIn,
  toleratedBecause,
} from '../../report/index.js';
import type { Failure, RunProblem, Summary } from './types.js';

const LONGEST_TEXT = 300;

export function summarise(journal: ReviewedJournal): Summary {
  const { suites, counts, end } = journal;
  const latencies: number[] = [];
  const causes: Failure[] = [];
  const blocked: Failure[] = [];
  let known = 0;
  for (const result of journal.results()) {
    if (result.reply) latencies.push(result.reply.latencyMs);
    if (!isFailure(result)) continue;
    if (toleratedBecause(result) !== undefined) {
      known += 1;
      continue;
    }
    (result.verdict === 'blocked' ? blocked : causes).push({
      key: JSON.stringify([result.suite, result.key, result.iteration]),
      formerKey: result.formerKey && JSON.stringify([result.suite, result.formerKey, result.iteration]),
      title: shorten(titleIn(journal, result), LONGEST_TEXT),
      exchange: shorten(exchangeOf(result), LONGEST_TEXT),
      reason: shorten(classedHeadlineOf(result), LONGEST_TEXT),
    });
  }
  const missing = missingTestsOf(journal).map(({ suite, test, reason = '' }) => ({
    key: JSON.stringify([suite, test]),
    title: shorten(suitePrefix(journal, suite) + test, LONGEST_TEXT),
    exchange: '',
    reason: shorten(reason, LONGEST_TEXT),
  }));
  latencies.sort((a, b) => a - b);
  return {
    subject: shorten(suites.map(({ name }) => name).join(', '), LONGEST_TEXT) || undefined,
    counts,
    ...(known > 0 && { known }),
    latency:
      latencies.length > 0 ? { medianMs: percentile(latencies, 50), p95Ms: percentile(latencies, 95) } : undefined,
    failures: [...causes, ...blocked, ...missing],
    ...(end?.stopped === 'bail' && { hasBailed: true }),
    leftovers: leftoversOf(journal).length,
  };
}

/** The summary of a run that left no journal. */
export function withoutResults(problem?: RunProblem): Summary {
  return { counts: { passed: 0, failed: 0, errored: 0, blocked: 0, skipped: 0 }, failures: [], leftovers: 0, problem };
}

/** Identifies what is failing, without the details that differ from run to run. */
export function failingKeys({ failures, problem }: Summary): string[] {
  return [...new Set([...(problem ? [problem.code] : []), ...failures.map(({ key }) => key)])];
}

export function failingCount({ counts, known = 0 }: Summary): number {
  return failingIn(counts) - known;
}

/** `2 of 14 tests failing`. */
export function describeFailing(summary: Summary): string {
  const failing = failingCount(summary);
  const total = failing + summary.counts.passed;
  const tests = count(total, 'test');
  const known = summary.known ? `, ${summary.known} known to fail` : '';
  if (total === 0 && !known) return 'no test finished';
  return (failing > 0 ? `${failing} of ${tests} failing` : `${tests} passed`) + known;
}

/** To the second, in UTC. */
export function formatTime(time: number): string {
  return `${new Date(time).toISOString().slice(0, 19).replace('T', ' ')} UTC`;
}
