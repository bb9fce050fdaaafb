// What the formats say about the `--observed` file.
import { count, formatPlace } from '../../core/index.js';
import { type Loss, type ReviewedJournal, missingTestsOf, suitePrefix } from '../analysis/index.js';
import type { ListItem } from './list-item.js';

/** `GET /pets: $[*].name is gone`. */
export function describeLoss(journal: ReviewedJournal, { suite, test, kind, field, reason }: Loss): string {
  const what = { field: `${field} is gone`, record: 'the list lacks the record just created', test: reason }[kind];
  return `${suitePrefix(journal, suite)}${test}: ${what}`;
}

/** The tests that ran in earlier runs, and fail this one by not running. */
export function listMissing(journal: ReviewedJournal): ListItem[] {
  return missingTestsOf(journal).map((loss) => ({
    text: describeLoss(journal, loss),
    where: loss.place && formatPlace(loss.place),
  }));
}

/** The losses that would have failed the run, had it not updated the file. */
export function listAccepted(journal: ReviewedJournal): ListItem[] {
  const { updated, losses = [] } = journal.observed ?? {};
  return updated ? losses.map((loss) => ({ text: describeLoss(journal, loss) })) : [];
}

export function describeMissing(journal: ReviewedJournal): string | undefined {
  const { length } = missingTestsOf(journal);
  if (length === 0) return undefined;
  const verb = length === 1 ? 'runs' : 'run';
  return `${count(length, 'test')} no longer ${verb}. If that is meant, --update-observed accepts it.`;
}

/** Why the gate could not do its work. */
export function describeObservedFault({ observed }: ReviewedJournal): string | undefined {
  if (observed?.notUpdated) return `The --observed file was not updated: ${observed.notUpdated}.`;
  if (!observed?.otherSuites) return undefined;
  return "The --observed file has none of this run's suites. Rename the suite there too, or add it with --update-observed.";
}

/** `Observed: 412 fields of 37 tests came as before.` */
export function describeObserved({ observed }: ReviewedJournal, quote = (text: string) => text): string | undefined {
  if (!observed) return undefined;
  const { file, losses, confirmed, added, unread, updated } = observed;
  const parts = [added.tests > 0 && count(added.tests, 'test'), added.fields > 0 && count(added.fields, 'field')];
  const news = parts.filter(Boolean).join(' and ');
  const sentences = updated
    ? [
        `Wrote ${quote(file)}: ${news || 'nothing'} added, ${losses.length} ${losses.length === 1 ? 'loss' : 'losses'} accepted.`,
      ]
    : [`Observed: ${count(confirmed.fields, 'field')} of ${count(confirmed.tests, 'test')} came as before.`];
  if (!updated && news) sentences.push(`--update-observed would add ${news}.`);
  if (unread > 0) {
    const replies = `${unread} large ${unread === 1 ? 'reply' : 'replies'}`;
    sentences.push(`Not compared: ${replies}. A run with --observed reads up to 8 MB of each.`);
  }
  return sentences.join(' ');
}
