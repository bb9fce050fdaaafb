// The gates are the baseline and --min-coverage. Together with the verdicts they decide whether a run passes.
import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { InputError } from '../../core/index.js';
import type { Journal, Suite } from '../../journal/index.js';
import {
  type Baseline,
  compare,
  idOf,
  markKnown,
  readBaseline,
  withCurrentKeys,
  writeBaseline,
} from './baseline/index.js';
import { coverageOf } from './coverage.js';
import { type BaselineReview, type ReviewedJournal, isKnown, isShard } from './review.js';

export interface GateSettings {
  minCoverage?: number;
  baseline?: string;
  updateBaseline?: boolean;
  bail?: boolean;
  shard?: string;
}

export interface Gates {
  /** Throws if --min-coverage is set and no suite has a spec. */
  checkSuites(suites: Pick<Suite, 'operations'>[]): void;
  /** Applies the gates to a journal. With --update-baseline it also writes the baseline. */
  review(journal: Journal): Promise<ReviewedJournal>;
}

/** Checks the settings and reads the baseline. */
export async function openGates(settings: GateSettings, cwd: string): Promise<Gates> {
  const { minCoverage, baseline: file, updateBaseline } = settings;
  checkSettings(settings, cwd);
  const baseline: Baseline = file && existsSync(resolve(cwd, file)) ? await readBaseline(file, cwd) : new Map();
  if (settings.bail && (baseline.size > 0 || updateBaseline)) {
    refuse('--bail would stop at the first known failure.', 'Leave out --bail or the baseline.');
  }

  return {
    checkSuites(suites) {
      if (!minCoverage || suites.some(({ operations }) => operations)) return;
      throw new InputError({
        code: 'coverage-needs-spec',
        message: '--min-coverage counts the operations of a spec, and this run has none.',
        hint: 'Run with --spec, or pass --min-coverage 0.',
      });
    },
    async review(plain) {
      const journal = file ? await withBaseline(plain, baseline, { file, cwd, updateBaseline }) : { ...plain };
      const reached = minCoverage && !isShard(journal) ? coverageOf(journal)?.operations : undefined;
      if (!minCoverage || !reached) return journal;
      const met = reached.covered * 100 >= minCoverage * reached.total;
      return Object.assign(journal, { minCoverage: { percent: minCoverage, met } });
    },
  };
}

function refuse(message: string, hint: string): never {
  throw new InputError({ code: 'baseline-usage', message, hint });
}

function checkSettings({ baseline, updateBaseline, shard }: GateSettings, cwd: string): void {
  if (baseline === undefined) {
    if (updateBaseline) refuse('--update-baseline needs a file to write.', 'Add --baseline waybill-baseline.json.');
    return;
  }
  if (updateBaseline && shard !== undefined && shard !== '1/1') {
    const hint = 'Update it from all of them: waybill report DIR… --baseline FILE --update-baseline';
    refuse("Shards would overwrite each other's baseline.", hint);
  }
  if (!updateBaseline && !existsSync(resolve(cwd, baseline))) {
    const hint = 'Run once with --update-baseline to write it.';
    throw new InputError({
      code: 'baseline-missing',
      message: 'There is no such baseline.',
      place: { file: baseline },
      hint,
    });
  }
}

async function withBaseline(
  journal: Journal,
  stored: Baseline,
  { file, cwd, updateBaseline }: { file: string; cwd: string; updateBaseline?: boolean },
): Promise<ReviewedJournal> {
  const { baseline: before, renamed } = withCurrentKeys(stored, journal);
  const { found, fixed, outage } = compare(journal, before);
  const review: BaselineReview = { file, known: { failed: 0, blocked: 0 }, fixed };
  if (renamed > 0) review.renamed = renamed;
  let baseline = before;
  if (updateBaseline && outage) review.notUpdated = outage;
  else if (updateBaseline) {
    const after = new Map([...before, ...found]);
    const added = after.size - before.size;
    for (const entry of fixed) after.delete(idOf(entry));
    try {
      await writeBaseline(file, cwd, after);
      baseline = after;
      review.updated = { added, removed: fixed.length };
    } catch (error) {
      // Not thrown, so that the reports are still written.
      review.notUpdated = `it cannot be written (${(error as NodeJS.ErrnoException).code})`;
    }
  }
  const named = new Set(Array.from(baseline.values(), ({ suite }) => suite));
  const isForOthers = named.size > 0 && !journal.suites.some(({ name }) => named.has(name));
  if (isForOthers && found.size > 0) review.otherSuites = [...named];
  const results = () => markKnown(journal, baseline);
  for (const result of results()) if (isKnown(result)) review.known[result.verdict as 'failed' | 'blocked'] += 1;
  return { ...journal, results, baseline: review };
}
