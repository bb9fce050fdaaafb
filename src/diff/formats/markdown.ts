import { type Section, code, withSections } from '../../report/index.js';
import type { Diff, SpecChange } from '../types.js';
import {
  ACCEPT_HINT,
  type Entry,
  type Standing,
  TITLES,
  describeCounts,
  entriesOf,
  linesOf,
  remarksOf,
  sentenceOf,
} from './entries.js';

export function renderMarkdown(diff: Diff, limit: number): string {
  const isFailed = diff.status === 'failed';
  const head = [
    `## waybill diff: ${isFailed ? '❌ Breaking' : '✅ Passed'}`,
    `**${describeCounts(diff)}** from ${code(diff.old.file)} to ${code(diff.new.file)}`,
    ...(isFailed ? [ACCEPT_HINT] : []),
  ];
  const sections = (Object.entries(TITLES) as [Standing, string][]).map(([standing, title]): Section => ({
    title,
    items: entriesOf(diff, standing).flatMap(itemsOf),
    isFolded: standing === 'compatible',
  }));
  return withSections(head.join('\n\n'), sections, { limit, fullList: 'diff.json' });
}

/** One item for each change, so that a long entry can be cut. The last says where they all are. */
function itemsOf({ changes, where }: Entry): string[] {
  const item = (change: SpecChange, at: number): string => {
    const remarks = remarksOf(change).map(([label, text]) => `${label}: ${code(text)}`);
    if (where && at === changes.length - 1) remarks.push(code(where));
    return [`- ${code(sentenceOf(change))} (${code(linesOf(change))})`, ...remarks].join('\n  - ');
  };
  return changes.map(item);
}
