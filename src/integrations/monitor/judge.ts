import { readOwnJournal } from '../../journal/index.js';
import {
  type GateSettings,
  type ReviewedJournal,
  describeMissing,
  describeObservedFault,
  describeShortfall,
  openGates,
  whyUnfinished,
} from '../../report/index.js';
import { summarise, withoutResults } from './summary.js';
import type { JobResult } from './thread.js';
import type { RunProblem, Summary } from './types.js';

interface JudgedRun {
  summary: Summary;
  /** Whether there is a journal to deliver. */
  hasJournal: boolean;
  /** Whether all tests ended before the deadline. The reports may still have failed. */
  isFinished: boolean;
}

/** Judges a run by its journal, which exists even if the run was cut off. */
export async function judgeRun(
  reportDir: string,
  result: JobResult,
  { deadline, ...gates }: GateSettings & { deadline: string },
  cwd: string,
): Promise<JudgedRun> {
  const journal = await readReviewedJournal(reportDir, gates, cwd);
  // A slow reporter is no fault of the server: only the tests must have ended in time.
  const isOverdue = result.overdueAt !== undefined && (journal?.end?.endedAt ?? Infinity) >= result.overdueAt;
  const isFinished = !isOverdue && journal !== undefined && whyUnfinished(journal) === undefined;
  const found = journal ? summarise(journal) : withoutResults();

  function problemOf(): RunProblem | undefined {
    // `waybill run` passes a shard that has no test. A monitor fails it, or it would call an untested server healthy.
    const isIdle =
      isFinished && !result.problem && found.counts.passed + found.counts.failed + found.failures.length === 0;
    if (result.outcome?.status === 'empty' || isIdle) return { code: 'nothing-to-run', message: 'No test was sent' };
    if (isFinished && !result.problem?.isBadInput) return gateProblemOf(journal);
    if (!isOverdue) return result.problem ?? { code: 'run-crashed', message: 'The run did not finish' };
    const cutOff = journal && !journal.end ? ', and was cut off before its teardown had ended' : '';
    return { code: 'run-overdue', message: `The run passed its deadline of ${deadline}${cutOff}` };
  }

  return { summary: { ...found, problem: problemOf() }, hasJournal: journal !== undefined, isFinished };
}

function gateProblemOf(journal: ReviewedJournal): RunProblem | undefined {
  const shortfall = describeShortfall(journal);
  if (shortfall) return { code: 'coverage-too-low', message: shortfall };
  const message = describeMissing(journal) ?? describeObservedFault(journal);
  return message ? { code: 'tests-missing', message } : undefined;
}

async function readReviewedJournal(
  reportDir: string,
  gates: GateSettings,
  cwd: string,
): Promise<ReviewedJournal | undefined> {
  try {
    const journal = readOwnJournal(reportDir);
    // If a gate's file has just become unreadable, judge without it. The next run reports that error.
    return await openGates(gates, cwd).then(
      ({ review }) => review(journal),
      () => journal,
    );
  } catch {
    return undefined;
  }
}
