import { type Host, colorsFor, printable, shorten } from '../../core/index.js';
import type { Diff } from '../types.js';
import {
  ACCEPT_HINT,
  type Standing,
  TITLES,
  describeCounts,
  describeUnused,
  entriesOf,
  linesOf,
  remarksOf,
  sentenceOf,
} from './entries.js';

const MARKS = {
  breaking: ['✗', 'red'],
  warning: ['!', 'yellow'],
  accepted: ['○', 'dim'],
  compatible: ['+', 'green'],
} as const;

/** The compatible changes must not push the breaks off the screen. */
const MOST_COMPATIBLE = 30;
const LONGEST_TEXT = 400;

export function printDiff(diff: Diff, host: Host): void {
  const colors = colorsFor(host, host.out);
  const text = (outside: string): string => shorten(printable(outside), LONGEST_TEXT);
  const lines: string[] = [];
  for (const [standing, title] of Object.entries(TITLES) as [Standing, string][]) {
    if (diff.counts[standing] === 0) continue;
    const [mark, color] = MARKS[standing];
    let room = standing === 'compatible' ? MOST_COMPATIBLE : Infinity;
    const more = diff.counts[standing] - room;
    lines.push(colors.bold(title), '');
    for (const { changes, where } of entriesOf(diff, standing)) {
      if (room <= 0) break;
      for (const change of changes.slice(0, room)) {
        lines.push(`${colors[color](mark)} ${text(sentenceOf(change))}  ${colors.dim(`(${text(linesOf(change))})`)}`);
        for (const [label, remark] of remarksOf(change)) lines.push(`    ${label}: ${printable(remark)}`);
      }
      if (where) lines.push(colors.dim(`  ${printable(where)}`));
      room -= changes.length;
    }
    if (more > 0) lines.push(`… and ${more} more, which -r json lists`);
    lines.push('');
  }
  const isFailed = diff.status === 'failed';
  lines.push(
    `${colors[isFailed ? 'red' : 'green'](describeCounts(diff))} ${printable(`from ${diff.old.file} to ${diff.new.file}`)}`,
  );
  for (const note of [isFailed && ACCEPT_HINT, describeUnused(diff)]) if (note) lines.push(printable(note));
  host.out.write(`${lines.join('\n')}\n`);
}
