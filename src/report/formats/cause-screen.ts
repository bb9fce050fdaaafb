// The causes that a long terminal report ends with: as many as fit on one screen.
import { type Colors, count, printable, shorten } from '../../core/index.js';
import {
  CLASS_NAMES,
  MARKS,
  type RankedCause,
  type ReviewedJournal,
  describeMembers,
  groupsOf,
} from '../analysis/index.js';
import { causesByClass, describeExtent, linesOfCause } from './cause-lines.js';

/** The rest of a screen is for the next step and the counts. */
const HEIGHT = 33;
/** A section's empty line, its heading, and the line that counts what is left out. */
const FRAME = 3;
/** The lines of causes that a section gets, however long those before it are. */
const LEAST = 6;

interface Section {
  heading: string;
  /** The lines of each cause. */
  causes: string[][];
}

export function causeScreen(journal: ReviewedJournal, colors: Colors, width: number): string[] {
  const sections = sectionsOf(journal, colors, width);
  const lines: string[] = [];
  for (const [index, { heading, causes }] of sections.entries()) {
    const later = sections.slice(index + 1).map((one) => FRAME + Math.min(LEAST, one.causes.flat().length));
    const room = HEIGHT - lines.length - FRAME - later.reduce((sum, height) => sum + height, 0);
    const shown = firstWithin(causes, room);
    lines.push('', heading, ...shown.flat());
    if (shown.length < causes.length) lines.push(colors.dim(`… and ${causes.length - shown.length} more`));
  }
  return lines;
}

/** At least one. */
function firstWithin(causes: string[][], room: number): string[][] {
  let used = 0;
  for (const [index, lines] of causes.entries()) {
    used += lines.length;
    if (used > room && index > 0) return causes.slice(0, index);
  }
  return causes;
}

function sectionsOf(journal: ReviewedJournal, colors: Colors, width: number): Section[] {
  const heading = (name: string, extent: string): string => `${colors.bold(name)}: ${extent}`;

  /** Outside text in one line. The first part gives way, down to two thirds of the line. */
  function fit(start: string, main: string, aside: string): string {
    const room = width - start.length;
    const first = shorten(printable(main), Math.max(room - aside.length, Math.floor((room * 2) / 3)));
    return start + first + colors.dim(aside && shorten(printable(aside), room - first.length));
  }

  function linesOf(cause: RankedCause): string[] {
    const { what, where, said, guessed } = linesOfCause(cause);
    const first = fit(`${cause.class === 'needs-input' ? '?' : MARKS.failed} `, what, where && `  (${where})`);
    if (said) return [first, fit('    ', said, guessed ? `  (guessed ${guessed})` : '')];
    return guessed ? [first, fit('    ', '', `(guessed ${guessed})`)] : [first];
  }

  const errored = [...groupsOf(journal).errored.values()].map((group) => [
    fit(`${MARKS.errored} `, group.first.title, `  (in ${describeMembers(group, 1)})`),
  ]);
  return [
    ...(errored.length > 0 ? [{ heading: heading('Errored', count(errored.length, 'cause')), causes: errored }] : []),
    ...causesByClass(journal).map(([one, causes]) => ({
      heading: heading(CLASS_NAMES[one].many, describeExtent(causes)),
      causes: causes.map(linesOf),
    })),
  ];
}
