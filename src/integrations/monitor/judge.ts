import { readOwnJournal } from '../../journal/index.js';
import {
  type GateSettings,
  type ReviewedJournal,
  describeShortfall,
  openGates,
  whyUnfinished,
} from '../../report/index.js';
import { summarise, withoutResults } from './summary.js';
import type { TimedResult } from './thread.js';
import type { Problem, Summary } from './types.js';

export interface Judged {
  summary: Summary;
  /** Whether there is a journal to deliver. */
  hasJournal: boolean;
  /** Whether the tests came to their end in time, whatever became of the reports. */
  isFinished: boolean;
}

/** Goes by the journal, which is there even when the run had to be cut off. */
export async function judgeRun(
  reportDir: string,
  result: TimedResult,
  { deadline, ...gates }: GateSettings & { deadline: string },
  cwd: string,
): Promise<Judged> {
  const journal = await journalIn(reportDir, gates, cwd);
  // A slow reporter is no fault of the server: only the tests must have ended in time.
  const isOverdue = result.overdueAt !== undefined && (journal?.end?.endedAt ?? Infinity) >= result.overdueAt;
  const isFinished = !isOverdue && journal !== undefined && whyUnfinished(journal) === undefined;
  const found = journal ? summarise(journal) : withoutResults();

  function problemOf(): Problem | undefined {
    // `run` excuses a shard that got no test, but to watch one would be to report a health that nobody has seen.
    const isIdle =
      isFinished && !result.problem && found.counts.passed + found.counts.failed + found.failures.length === 0;
    if (result.outcome?.status === 'empty' || isIdle) return { code: 'nothing-to-run', message: 'No test was sent' };
    if (isFinished && !result.problem?.isBadInput) {
      const message = journal && describeShortfall(journal);
      return message ? { code: 'coverage-too-low', message } : undefined;
    }
    if (!isOverdue) return result.problem ?? { code: 'run-crashed', message: 'The run did not finish' };
    const cutOff = journal && !journal.end ? ', and was cut off before its teardown had ended' : '';
    return { code: 'run-overdue', message: `The run passed its deadline of ${deadline}${cutOff}` };
  }

  return { summary: { ...found, problem: problemOf() }, hasJournal: journal !== undefined, isFinished };
}

async function journalIn(reportDir: string, gates: GateSettings, cwd: string): Promise<ReviewedJournal | undefined> {
  try {
    const journal = readOwnJournal(reportDir);
    // A baseline that has just become unreadable stops the next run, which says why.
    return await openGates(gates, cwd).then(
      ({ review }) => review(journal),
      () => journal,
    );
  } catch {
    return undefined;
  }
}
