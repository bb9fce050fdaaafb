import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { InputError } from '../../../core/index.js';
import type { Journal } from '../../../journal/index.js';
import type { BaselineReview } from '../baseline-review.js';
import { type ReviewedJournal, isKnown } from '../review.js';
import { compare } from './compare.js';
import { type Baseline, idOf, readBaseline, writeBaseline } from './file.js';
import { markKnown } from './mark.js';
import { withCurrentKeys } from './rename.js';

export interface BaselineSettings {
  baseline?: string;
  updateBaseline?: boolean;
  bail?: boolean;
  shard?: string;
}

/** Checks the settings and reads the baseline. The result applies it to a journal, and updates it if that is asked for. */
export async function openBaseline(
  settings: BaselineSettings,
  cwd: string,
): Promise<(journal: Journal) => Promise<ReviewedJournal>> {
  const { baseline: file, updateBaseline } = settings;
  checkSettings(settings, cwd);
  const baseline: Baseline = file && existsSync(resolve(cwd, file)) ? await readBaseline(file, cwd) : new Map();
  if (settings.bail && (baseline.size > 0 || updateBaseline)) {
    refuse('--bail would stop at the first known failure.', 'Leave out --bail or the baseline.');
  }
  return async (journal) => (file ? withBaseline(journal, baseline, { file, cwd, updateBaseline }) : { ...journal });
}

function refuse(message: string, hint: string): never {
  throw new InputError({ code: 'baseline-usage', message, hint });
}

function checkSettings({ baseline, updateBaseline, shard }: BaselineSettings, cwd: string): void {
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
