// A cause in a line or two, for the reports that list many.
import { count, formatPlace } from '../../core/index.js';
import {
  FAILURE_CLASSES,
  type FailureClass,
  type RankedCause,
  type ReviewedJournal,
  describeGuesses,
  nameInSpec,
  rankedCausesOf,
} from '../analysis/index.js';

const GUESSES_NAMED = 3;

/** No text is escaped. */
export interface CauseLines {
  /** `POST /pets → 422`, or the wrong place and what is wrong there. */
  what: string;
  /** Its place in the spec or the overrides, and how many tests it fails and blocks. */
  where: string;
  said?: string;
  guessed?: string;
}

export function linesOfCause(cause: RankedCause): CauseLines {
  const { exchange, finding, message, guesses, tests, blocked } = cause;
  const named = nameOf(cause);
  const { writtenAt } = finding ?? {};
  const where = [
    // A long line is cut at its end.
    writtenAt && formatPlace(writtenAt),
    tests.length > 1 && count(tests.length, 'test'),
    blocked > 0 && `blocks ${blocked}`,
    !named && `in ${exchange || tests[0]?.title}`,
    !writtenAt && cause.class === 'drift' && finding?.place && formatPlace(finding.place),
  ];
  return {
    what: named ?? cause.title,
    where: where.filter(Boolean).join(', '),
    said: message,
    guessed: guesses.length > 0 ? describeGuesses(guesses, GUESSES_NAMED) : undefined,
  };
}

/** The cause in words that say where it is, if there are any. */
function nameOf({ class: found, title, finding, exchange }: RankedCause): string | undefined {
  if (finding?.breach) return title;
  if (finding?.part === 'status' && found !== 'drift') return exchange || undefined;
  const name = finding && nameInSpec(finding);
  return name && `${name}: expected ${finding.expected}, got ${finding.actual}`;
}

/** The classes that a run has, with their causes. */
export function causesByClass(journal: ReviewedJournal): [FailureClass, RankedCause[]][] {
  const ranked = rankedCausesOf(journal);
  const all = FAILURE_CLASSES.map((one): [FailureClass, RankedCause[]] => [
    one,
    ranked.filter((it) => it.class === one),
  ]);
  return all.filter(([, causes]) => causes.length > 0);
}

/** `3 causes in 7 tests`. */
export function describeExtent(causes: RankedCause[]): string {
  const tests = new Set(causes.flatMap((cause) => cause.tests.map(({ id }) => id)));
  return `${count(causes.length, 'cause')} in ${count(tests.size, 'test')}`;
}

export function describeNextStep(journal: ReviewedJournal): string | undefined {
  if (!rankedCausesOf(journal).some(({ isLearnable }) => isLearnable)) return undefined;
  return 'Next: `waybill learn` looks for values that the server takes, and writes them down as overrides.';
}
