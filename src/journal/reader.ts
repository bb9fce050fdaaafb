import { InputError } from '../core/index.js';
import { type IndexedRun, type JournalFile, type ResultRef, countVerdicts, indexJournal, readResults } from './file.js';
import { toLeftover } from './leftovers.js';
import { readRecords } from './records.js';
import { checkRunFile } from './run-file.js';
import { mergeShards } from './shards.js';
import type { Journal, RunLeftover } from './types.js';
import { isVerification, mergeVerifications } from './verifications.js';

/** One run, or all the shards of one, merged. */
export function readJournal(dirs: string[]): Journal {
  const journals = dirs.map(indexJournal);
  const [first] = journals;
  if (!first) {
    const hint = 'Name the folder that a run had as its --report-dir.';
    throw new InputError({ code: 'journal-missing', message: 'No report folder is named.', hint });
  }
  if (journals.length > 1 && journals.some(isVerification)) {
    return mergeVerifications(journals.map((journal) => toJournal([journal], journal)));
  }
  const isWhole = journals.length === 1 && (first.start.shard?.count ?? 1) === 1;
  return toJournal(journals, isWhole ? first : mergeShards(journals));
}

/** One folder's journal as it is, even if it is only a shard: for the reports of the run that wrote it. */
export function readOwnJournal(dir: string): Journal {
  const journal = indexJournal(dir);
  return toJournal([journal], journal);
}

/** Gives nothing if the folder's journal cannot be read. */
export function countResults(dir: string): number | undefined {
  try {
    return indexJournal(dir).refs.length;
  } catch {
    return undefined;
  }
}

function leftBy(runId: string, dir: string): RunLeftover[] {
  const own = readRecords(dir).filter(({ run }) => run === runId);
  return own.map(toLeftover);
}

/** What a run has changed and not undone, also if it was killed. */
export function leftoversOf({ end, leftovers = [] }: Pick<Journal, 'end' | 'leftovers'>): RunLeftover[] {
  return end?.leftovers ?? leftovers;
}

function toJournal(sources: JournalFile[], { start, suites, refs, end }: IndexedRun): Journal {
  const ranks = new Map(suites.map(({ name }, rank) => [name, rank]));
  const rankOf = ({ suite }: ResultRef): number => ranks.get(suite) ?? 0;
  const sorted = refs.toSorted((a, b) => rankOf(a) - rankOf(b) || a.iteration - b.iteration || a.order - b.order);
  return {
    dirs: sources.map(({ dir }) => dir),
    start,
    suites,
    end,
    leftovers: end ? undefined : sources.flatMap(({ dir }) => leftBy(start.id, dir)),
    counts: countVerdicts(refs),
    results: () => readResults(sorted),
    checkUnchanged: () => sources.forEach(({ file }) => checkRunFile(file)),
  };
}
