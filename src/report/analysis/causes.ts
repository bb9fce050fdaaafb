// Why tests did not pass, so that a cause which shows in many of them is told once.
import { type LocatedFinding, type Result, isFailure } from '../../model/index.js';
import { SETUP_FOLDER } from '../../runtime/index.js';
import { isKnown } from './review.js';
import { describeFinding, headlineOf } from './wording.js';

/** Statuses that speak of the credentials or of the way to the server, whichever operation was called. */
const GENERAL_STATUS = /^(401|403|429|50[234])$/;

export interface Cause {
  /** The same in every test of a run that has this cause. */
  key: string;
  verdict: Result['verdict'];
  /** One line, in the words of the first test that has it. Outside text, not escaped. */
  title: string;
  /** For a failed test: the first wrong place with this cause, and the name of its check. */
  finding?: LocatedFinding;
  check?: string;
  /** The baseline holds it. */
  known: boolean;
}

/** None for a test that passed or was skipped, and at least one for any other. */
export function causesOf(result: Result): Cause[] {
  if (!isFailure(result)) return [];
  const { verdict, blockedBy, reason, checks } = result;
  const causes = new Map<string, Cause>();
  for (const { name: check, status, findings } of verdict === 'failed' ? checks : []) {
    for (const finding of status === 'failed' ? findings : []) {
      const key = causeKey(result, finding, check);
      const cause = { key, verdict, title: describeFinding(finding), finding, check, known: isKnown(finding) };
      if (!causes.has(key)) causes.set(key, cause);
    }
  }
  if (causes.size > 0) return [...causes.values()];
  const title = blockedBy ? `Blocked by "${blockedBy}"` : verdict === 'errored' && reason ? reason : headlineOf(result);
  return [{ key: JSON.stringify([verdict, title, isKnown(result)]), verdict, title, known: isKnown(result) }];
}

/** What one change to the spec or the server would mend, whatever the values and the way to the place. */
export function causeKey(result: Result, finding: LocatedFinding, check: string): string {
  return JSON.stringify([isKnown(finding), finding.side, finding.part, ...rootOf(result, finding, check)]);
}

function rootOf({ operation, key, suite }: Result, finding: LocatedFinding, check: string): unknown[] {
  const { part, pointer, place, keyword, at, expected, actual, actualType } = finding;
  const subject = [place?.file ?? suite, pointer ?? operation?.key ?? key];
  if (part === 'status') {
    if (GENERAL_STATUS.test(actual) && /^[23]/.test(expected)) return [actual];
    // Two requests to one operation are refused, or wrongly accepted, each for a reason of its own.
    return [subject, expected, actual, actual.startsWith('5') || key];
  }
  if (part === 'script') return [actual];
  if (part === 'media-type') return [subject, actual];
  if (part === 'body' && pointer) return [subject, keyword, fieldOf(finding), keyword !== 'undeclared' && actualType];
  return [subject, check, at && anyIndex(at), keyword];
}

/** The last name on the way to a place. */
function fieldOf({ keys = [], mapKeys = [] }: LocatedFinding): unknown {
  return keys.findLast((key, index) => typeof key === 'string' && !mapKeys.includes(keys.length - 1 - index));
}

/** A JSONPath that stands for the same place in every item of a list. */
export function anyIndex(path: string): string {
  return path.replace(/\['(?:[^'\\]|\\.)*'\]|\[\d+\]/g, (step) => (step[1] === "'" ? step : '[*]'));
}

/** No field is named like a number, a date, a UUID, a hash, an address or a masked secret: such a key is a map's. */
export function isLikeAnId(key: string): boolean {
  return /^\d+$|\d{4}|^(?=.*\d)[\da-f-]{8,}$|.@.*\.|\*{3}/i.test(key.slice(0, 200));
}

/** Finds the step that blocked a test. `blockedBy` is only a name, which several folders may use. */
export class Roots<Note> {
  readonly #notes = new Map<string, Note>();

  /** Takes the results that did not pass, in the order of the run. */
  add({ suite, folders, name, blockedBy }: Result, note: Note): void {
    if (blockedBy) return;
    for (const folder of [folders[0] ?? '', undefined]) this.#notes.set(JSON.stringify([suite, folder, name]), note);
  }

  /** The root is in the test's own folder, or in Setup; only Teardown depends on the others. */
  of({ suite, folders, blockedBy }: Result): Note | undefined {
    return [folders[0] ?? '', SETUP_FOLDER, undefined]
      .map((folder) => this.#notes.get(JSON.stringify([suite, folder, blockedBy])))
      .find((note) => note !== undefined);
  }
}
