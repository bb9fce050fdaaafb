// What the formats say about the baseline.
import { count, formatPlace } from '../../core/index.js';
import {
  type DatedFailure,
  type KnownFailure,
  type ReviewedJournal,
  baselineCaveats,
  describeMembers,
  suitePrefix,
} from '../analysis/index.js';
import type { ListItem } from './list-item.js';

const MOST_NAMED = 5;

type Quote = (text: string) => string;

/** The entries of the baseline that no longer fail. */
export function listFixed(journal: ReviewedJournal): ListItem[] {
  const fixed = journal.baseline?.fixed ?? [];
  return fixed.map((entry) => ({ text: nameOf(entry, journal) }));
}

function nameOf({ suite, test, failure }: KnownFailure, journal: ReviewedJournal): string {
  return suitePrefix(journal, suite) + (test ? `${test}: ${failure}` : failure);
}

export function describeNoUpdate({ baseline }: ReviewedJournal): string | undefined {
  return baseline?.notUpdated && `The baseline was not updated: ${baseline.notUpdated}.`;
}

export function describeBaseline(journal: ReviewedJournal, quote = (text: string) => text): string | undefined {
  const sentences = [
    describeDates(journal, quote),
    describeBaselineFile(journal, quote) ?? [],
    baselineCaveats(journal),
    describeUpkeep(journal, quote),
  ];
  return sentences.flat().join(' ') || undefined;
}

function describeDates(journal: ReviewedJournal, quote: Quote): string[] {
  function describe(verb: string, entries: DatedFailure[] = []): string[] {
    const named = entries.slice(0, MOST_NAMED).map((entry) => {
      const { until, reason, place } = entry;
      const details = [place && formatPlace(place), reason].filter(Boolean).join(': ');
      return `The baseline's entry ${quote(`"${nameOf(entry, journal)}"`)} ${verb} on ${until} (${quote(details)}).`;
    });
    const more = entries.length - named.length;
    return more > 0 ? [...named, `The same goes for ${more} more; -r json lists all.`] : named;
  }
  return [...describe('expired', journal.baseline?.expired), ...describe('expires', journal.baseline?.expiring)];
}

/** What the user could do to keep the file short and strict. */
function describeUpkeep(journal: ReviewedJournal, quote: Quote): string[] {
  const { unproven = [], covered, perTest, updated } = journal.baseline ?? {};
  const sentences: string[] = [];
  if (unproven.length > 0) {
    const names = unproven.slice(0, MOST_NAMED).map((entry) => quote(`"${nameOf(entry, journal)}"`));
    const list = describeMembers({ size: unproven.length, names });
    sentences.push(`${count(unproven.length, 'cause')} of the baseline did not occur: ${list}.`);
    if (unproven.length > names.length) sentences.push('-r json lists all.');
    sentences.push('An untested operation or an empty list may hide a cause, so delete by hand what is fixed.');
  }
  if (covered && !updated) {
    sentences.push(
      `Causes cover ${count(covered, 'failure')} that tests also list: --update-baseline removes the repeats.`,
    );
  }
  if (perTest) {
    const entries =
      perTest === 1 ? '1 entry accepts drift in one test' : `${perTest} entries accept drift in one test each`;
    sentences.push(
      `${entries}. To accept it by cause, delete the file or its body and header lines, and update again.`,
    );
  }
  return sentences;
}

/** Says that the baseline is for other suites, was written or has fixed entries. Undefined if none of these holds. */
function describeBaselineFile(journal: ReviewedJournal, quote: Quote): string | undefined {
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
