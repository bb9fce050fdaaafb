import { type Diagnostic, InputError, cached, uuidOf } from '../core/index.js';
import { isFailure } from '../model/index.js';
import type { IndexedRun, JournalFile, ResultRef } from './file.js';
import type { RunEnd, RunStart } from './types.js';

const indexOf = ({ start }: JournalFile): number => start.shard?.index ?? 0;
const nameOf = ({ start }: JournalFile): string => `${start.shard?.index}/${start.shard?.count}`;

/** The shards as one run, whatever order they come in. Anything but one whole set is refused. */
export function mergeShards(journals: JournalFile[]): IndexedRun {
  const shards = journals.toSorted((a, b) => indexOf(a) - indexOf(b));
  const problems = problemsOf(shards);
  if (problems.length > 0) throw new InputError(...problems);

  const [first] = shards as [JournalFile];
  return { ...joinRuns(shards), suites: first.suites, refs: withoutRepeats(shards) };
}

/** Makes one start and one end for several finished runs, such as the shards of one. */
export function joinRuns(shards: Pick<JournalFile, 'start' | 'end'>[]): { start: RunStart; end: RunEnd } {
  const [first] = shards as [JournalFile];
  const ends = shards.map(({ end }) => end as RunEnd);
  const start: RunStart = {
    type: 'start',
    id: uuidOf(shards.map((shard) => shard.start.id).join()),
    startedAt: Math.min(...shards.map((shard) => shard.start.startedAt)),
    waybill: first.start.waybill,
  };
  const end: RunEnd = {
    type: 'end',
    endedAt: Math.max(...ends.map(({ endedAt }) => endedAt)),
    stopped: (['interrupt', 'bail'] as const).find((why) => ends.some(({ stopped }) => stopped === why)),
    leftovers: ends.flatMap(({ leftovers }) => leftovers),
  };
  return { start, end };
}

/**
 * Every shard runs Setup and Teardown. Such a test is listed once if it failed nowhere, and otherwise once for each
 * shard that it failed in. The first of those keeps the test's name, so that its history in other tools goes on.
 */
function withoutRepeats(shards: JournalFile[]): ResultRef[] {
  const tests = new Map<string, Map<JournalFile, ResultRef[]>>();
  for (const shard of shards) {
    for (const ref of shard.refs) {
      const place = `${ref.iteration} ${ref.order} ${ref.suite}`;
      const runs = cached(tests, place, () => new Map<JournalFile, ResultRef[]>());
      cached(runs, shard, () => []).push(ref);
    }
  }
  const passes = (refs: ResultRef[]): number => refs.filter(({ verdict }) => verdict === 'passed').length;
  return [...tests.values()].flatMap((runs) => {
    const failed = [...runs].filter(([, refs]) => refs.some(isFailure));
    if (failed.length === 0)
      return [...runs.values()].reduce((best, refs) => (passes(refs) > passes(best) ? refs : best));
    return failed.flatMap(([shard, refs], rank) =>
      rank === 0 ? refs : refs.map((ref) => ({ ...ref, suffix: ` (shard ${nameOf(shard)})` })),
    );
  });
}

function problemsOf(journals: JournalFile[]): Diagnostic[] {
  const shards = journals.filter(({ start }) => start.shard);
  if (shards.length === 0) {
    const message = `These are ${journals.length} whole runs, not shards of one: ${journals.map(({ dir }) => dir).join(', ')}.`;
    return [{ code: 'several-runs', message, hint: 'Report each of them alone.' }];
  }
  const usual = mostUsual(shards);
  const count = usual.start.shard?.count ?? 0;
  const problems: Diagnostic[] = [];
  const seen = new Map<number, JournalFile>();
  for (const journal of journals) {
    const refuse = (problem: Diagnostic): void => void problems.push({ ...problem, place: { file: journal.dir } });
    const earlier = seen.get(indexOf(journal));
    // A shard that was killed may not have reached all its suites, so they cannot be compared.
    if (journal.start.shard?.count !== count || (journal.end && signatureOf(journal) !== signatureOf(usual))) {
      const what = journal.start.shard ? `Shard ${nameOf(journal)}` : 'This run is no shard, and';
      refuse({
        code: 'shard-foreign',
        message: `${what} does not belong with shard ${nameOf(usual)} in ${usual.dir}.`,
        hint: 'The shards of a run have the same spec, overrides, selection, iterations and number of shards.',
      });
    } else if (earlier) {
      const message = `Shard ${nameOf(journal)} is also in ${earlier.dir}.`;
      refuse({ code: 'shard-doubled', message, hint: 'Name each shard once.' });
    } else if (!journal.end || journal.end.stopped === 'interrupt') {
      const message = `Shard ${nameOf(journal)} ${journal.end ? 'was interrupted' : 'did not finish'}.`;
      refuse({ code: 'shard-unfinished', message, hint: 'Run it again.' });
    }
    if (journal.start.shard?.count === count && !earlier) seen.set(indexOf(journal), journal);
  }
  for (let index = 1; index <= count; index++) {
    if (seen.has(index)) continue;
    const hint = 'Name the report folders of all shards.';
    problems.push({ code: 'shard-missing', message: `Shard ${index}/${count} is missing.`, hint });
  }
  return problems;
}

function signatureOf({ start, suites }: JournalFile): string {
  return JSON.stringify([start.shard?.count, suites.map(({ name, fingerprint }) => [name, fingerprint])]);
}

/** The shard that most finished ones agree with, so that the odd one out is the one named. */
function mostUsual(shards: JournalFile[]): JournalFile {
  const finished = shards.filter(({ end }) => end).map(signatureOf);
  const votes = (shard: JournalFile): number => finished.filter((other) => other === signatureOf(shard)).length;
  return shards.reduce((best, shard) => (votes(shard) > votes(best) ? shard : best));
}
