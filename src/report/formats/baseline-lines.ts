// What the formats say about the baseline.
import { count } from '../../core/index.js';
import { type ReviewedJournal, baselineCaveats, suitePrefix } from '../analysis/index.js';
import type { ListItem } from './list-item.js';

/** The entries of the baseline that no longer fail. */
export function listFixed(journal: ReviewedJournal): ListItem[] {
  const fixed = journal.baseline?.fixed ?? [];
  return fixed.map(({ suite, test, failure }) => ({ text: `${suitePrefix(journal, suite)}${test}: ${failure}` }));
}

export function describeNoUpdate({ baseline }: ReviewedJournal): string | undefined {
  return baseline?.notUpdated && `The baseline was not updated: ${baseline.notUpdated}.`;
}

export function describeBaseline(journal: ReviewedJournal, quote = (text: string) => text): string | undefined {
  return [describeBaselineFile(journal, quote) ?? [], baselineCaveats(journal)].flat().join(' ') || undefined;
}

/** Says that the baseline is for other suites, was written or has fixed entries. Undefined if none of these holds. */
function describeBaselineFile(journal: ReviewedJournal, quote: (text: string) => string): string | undefined {
  const { baseline, suites } = journal;
  if (baseline?.otherSuites) {
    const list = (names: string[]): string => quote(names.map((name) => `"${name}"`).join(', '));
    const [theirs, ours] = [list(baseline.otherSuites), list(suites.map(({ name }) => name))];
    return `${quote(baseline.file)} has entries for ${theirs} and none for ${ours}. If a suite was renamed, rename it there too.`;
  }
  if (baseline?.updated) {
    return `Wrote ${quote(baseline.file)}: ${count(baseline.updated.added, 'failure')} added, ${baseline.updated.removed} removed.`;
  }
  const fixed = baseline?.fixed.length ?? 0;
  if (fixed === 0) return undefined;
  const [entries, them] = fixed === 1 ? ['entry no longer fails', 'it'] : ['entries no longer fail', 'them'];
  return `${fixed} baseline ${entries}: --update-baseline removes ${them}.`;
}
