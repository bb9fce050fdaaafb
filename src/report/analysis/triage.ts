// The causes of a run's failed tests, in the order in which to look at them.
import { cached } from '../../core/index.js';
import type { LocatedFinding, Result } from '../../model/index.js';
import { FAILURE_CLASSES, type FailureClass, classOf, followsFromStatus, isLearnable } from './blame.js';
import { Blockers, type Cause, causesOf } from './causes.js';
import { complaintOf } from './complaint.js';
import { type NamedGuess, namedGuesses } from './guesses.js';
import { oncePerJournal, toleratedBecause } from './review.js';
import { exchangeOf, titleIn } from './wording.js';

/** What describes a cause is taken from the first of its tests. No text is escaped, and all secrets are masked. */
export interface RankedCause {
  key: string;
  class: FailureClass;
  /** `status: expected 201, got 422`. */
  title: string;
  /** `POST /pets → 422`. */
  exchange: string;
  /** Absent for the default actor. */
  actor?: Result['actor'];
  finding?: LocatedFinding;
  /** Set if the cause is the status of the reply: the server's own words, if it had any. */
  message?: string;
  /** Empty unless the cause is the status of the reply, and that is no drift. */
  guesses: NamedGuess[];
  /** `waybill learn` may find a request that the server takes. */
  isLearnable: boolean;
  /** The tests that it fails. */
  tests: (Pick<Result, 'id' | 'suite' | 'key' | 'operation'> & { title: string })[];
  /** How many other tests lack a value because of it: they were blocked, or failed with a guess in its place. */
  blocked: number;
}

/** Without known and tolerated failures. By class, and then by how many tests a fix would help. */
export const rankedCausesOf = oncePerJournal((journal): RankedCause[] => {
  const ranked = new Map<string, RankedCause>();
  const blockers = new Blockers<RankedCause[]>();
  /** How many of a cause's tests only followed from another cause. */
  const followers = new Map<RankedCause, number>();

  for (const result of journal.results()) {
    const { id, suite, key, operation, verdict } = result;
    const isFailing = verdict === 'failed' && toleratedBecause(result) === undefined;
    const causes = isFailing ? causesOf(result).filter(({ known }) => !known) : [];
    const own = causes.map((cause) => cached(ranked, cause.key, () => describe(cause, result)));
    const roots = rootsOf(result, blockers).filter((root) => !own.includes(root));
    for (const root of roots) root.blocked += 1;
    for (const cause of own) {
      cause.tests.push({ id, suite, key, operation, title: titleIn(journal, result) });
      if (roots.length > 0) followers.set(cause, (followers.get(cause) ?? 0) + 1);
    }
    blockers.add(result, roots.length > 0 ? roots : withholding(own));
  }

  const rank = (cause: RankedCause): number => FAILURE_CLASSES.indexOf(cause.class);
  const weight = (cause: RankedCause): number => cause.tests.length + cause.blocked - (followers.get(cause) ?? 0);
  return [...ranked.values()].toSorted((one, other) => rank(one) - rank(other) || weight(other) - weight(one));
});

function describe({ key, title, finding }: Cause, result: Result): RankedCause {
  const isStatus = followsFromStatus(result, finding);
  return {
    key,
    class: classOf(result, finding),
    title,
    exchange: exchangeOf(result, ''),
    actor: result.actor,
    finding,
    message: isStatus ? complaintOf(result) : undefined,
    guesses: isStatus ? namedGuesses(result) : [],
    isLearnable: isStatus && isLearnable(result),
    tests: [],
    blocked: 0,
  };
}

/** The causes that kept a value from this test. */
function rootsOf(result: Result, blockers: Blockers<RankedCause[]>): RankedCause[] {
  const { suite, folders, blockedBy, guesses = [], reply } = result;
  // A guess that the server took did no harm.
  const refused = (reply?.status ?? 0) >= 400 ? guesses : [];
  const steps = [blockedBy, ...refused.map(({ missingFrom }) => missingFrom)];
  return [...new Set(steps.flatMap((step) => blockers.of({ suite, folders, blockedBy: step }) ?? []))];
}

/** Of a test's causes, those that keep its values from later tests. Most drift does not. */
function withholding(causes: RankedCause[]): RankedCause[] {
  if (causes.length === 1) return causes;
  return causes.filter(({ finding }) => ['status', 'capture'].includes(finding?.part ?? ''));
}
