import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { hasExpired } from '../../../config/index.js';
import { InputError } from '../../../core/index.js';
import type { Journal } from '../../../journal/index.js';
import type { BaselineReview, DatedFailure } from '../baseline-review.js';
import { type ReviewedJournal, isKnown } from '../review.js';
import { compare } from './compare.js';
import { type Baseline, type Entry, type Failure, acceptanceOf, entryFor, idOf, toKnownFailure } from './entry.js';
import { readBaseline, writeBaseline } from './file.js';
import { markKnown } from './mark.js';
import { withCurrentKeys } from './rename.js';
import { coveredByCauses, entriesToAdd, heldPerTest } from './update.js';

/** How long before its date an entry is announced. */
const NOTICE_MS = 14 * 86_400_000;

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
  const { failures, fixed, unproven, outage } = compare(journal, before);
  const covered = coveredByCauses(failures, before);
  const review: BaselineReview = { file, known: { failed: 0, blocked: 0 }, fixed: fixed.map(toKnownFailure) };
  if (renamed > 0) review.renamed = renamed;
  if (covered.length > 0) review.covered = covered.length;
  if (unproven.length > 0) review.unproven = unproven.map(toKnownFailure);
  let baseline = before;
  if (updateBaseline && outage) review.notUpdated = outage;
  else if (updateBaseline) {
    const removed = new Set([...fixed.map(idOf), ...covered]);
    const kept = new Map([...before].filter(([id]) => !removed.has(id)));
    const added = entriesToAdd(failures, kept);
    try {
      baseline = await writeBaseline(file, cwd, new Map([...kept, ...added]));
      review.updated = { added: added.size, removed: removed.size };
    } catch (error) {
      // Not thrown, so that the reports are still written.
      review.notUpdated = `it cannot be written (${(error as NodeJS.ErrnoException).code})`;
    }
  }
  const named = new Set(Array.from(baseline.values(), ({ suite }) => suite));
  const isForOthers = named.size > 0 && !journal.suites.some(({ name }) => named.has(name));
  if (isForOthers && failures.length > 0) review.otherSuites = [...named];
  const perTest = new Set(heldPerTest(failures, baseline).map(({ inTest }) => idOf(inTest))).size;
  if (review.updated && perTest > 0) review.perTest = perTest;
  Object.assign(review, datesOf(failures, baseline, journal.start.startedAt));
  const results = () => markKnown(journal, baseline);
  for (const result of results()) if (isKnown(result)) review.known[result.verdict as 'failed' | 'blocked'] += 1;
  return { ...journal, results, baseline: review };
}

/** The entries that decide about a failure of this run, and whose date has come or is near. */
function datesOf(failures: Failure[], baseline: Baseline, now: number): Pick<BaselineReview, 'expired' | 'expiring'> {
  const deciding = new Set(failures.map((failure) => entryFor(failure, baseline)));
  const due = [...baseline.values()].filter((entry) => deciding.has(entry) && hasExpired(entry.until, now + NOTICE_MS));
  const dated = (entry: Entry): DatedFailure => ({
    ...toKnownFailure(entry),
    ...acceptanceOf(entry),
    place: entry.place,
  });
  const expired = due.filter(({ until }) => hasExpired(until, now)).map(dated);
  const expiring = due.filter(({ until }) => !hasExpired(until, now)).map(dated);
  return { ...(expired.length > 0 && { expired }), ...(expiring.length > 0 && { expiring }) };
}
