// Why tests did not pass, so that a cause which many of them share is reported once.
import { type LocatedFinding, type Result, isFailure } from '../../model/index.js';
import { SETUP_FOLDER } from '../../runtime/index.js';
import { isKnown } from './review.js';
import { describeFinding, headlineOf } from './wording.js';

/** Statuses that are about the credentials, a rate limit or a gateway, and not about the operation that was called. */
const GENERAL_STATUS = /^(401|403|429|50[234])$/;

export interface Cause {
  /** The same in every test of a run that has this cause. */
  key: string;
  verdict: Result['verdict'];
  /** One line. It holds text from the spec or the server, which is not escaped. */
  title: string;
  /** For a failed test: the first wrong place with this cause, and the name of its check. */
  finding?: LocatedFinding;
  check?: string;
  /** For a blocked test: the step that blocked it. */
  blocker?: string;
  /** The baseline holds it. */
  known: boolean;
}

/**
 * None for a test that passed or was skipped, and at least one for any other. Pass the full title of the step that
 * blocked it as `blocker` if that is known, because several scenarios may have a step of the same name.
 */
export function causesOf(result: Result, blocker = result.blockedBy): Cause[] {
  if (!isFailure(result)) return [];
  const { verdict, checks } = result;
  const causes = new Map<string, Cause>();
  for (const { name: check, status, findings } of verdict === 'failed' ? checks : []) {
    for (const finding of status === 'failed' ? findings : []) {
      const key = causeKey(result, finding, check);
      const cause = { key, verdict, title: describeFinding(finding), finding, check, known: isKnown(finding) };
      if (!causes.has(key)) causes.set(key, cause);
    }
  }
  if (causes.size > 0) return [...causes.values()];
  const title = blocker ? `Blocked by "${blocker}"` : headlineOf(result);
  const known = isKnown(result);
  return [{ key: JSON.stringify([verdict, title, known]), verdict, title, blocker, known }];
}

/** The same for all findings that one change to the spec or the server would fix, whatever their values and paths. */
export function causeKey(result: Result, finding: LocatedFinding, check: string): string {
  return JSON.stringify([isKnown(finding), finding.side, finding.part, ...distinguishingFacts(result, finding, check)]);
}

function distinguishingFacts({ operation, key, suite }: Result, finding: LocatedFinding, check: string): unknown[] {
  const { part, pointer, place, keyword, at, expected, actual, actualType } = finding;
  const subject = [place?.file ?? suite, pointer ?? operation?.key ?? key];
  if (part === 'status') {
    if (GENERAL_STATUS.test(actual) && /^[23]/.test(expected)) return [actual];
    // Tests of one operation share a 5xx. Any other wrong status may have another reason in each test.
    return [subject, expected, actual, actual.startsWith('5') || key];
  }
  if (part === 'script') return [actual];
  if (part === 'media-type') return [subject, actual];
  if (part === 'body' && pointer)
    return [subject, keyword, fieldNameOf(finding), keyword !== 'undeclared' && actualType];
  return [subject, check, at && anyIndex(at), keyword];
}

/** The last property name in a finding's path. Indexes and the keys of maps do not count. */
function fieldNameOf({ keys = [], mapKeys = [] }: LocatedFinding): unknown {
  return keys.findLast((key, index) => typeof key === 'string' && !mapKeys.includes(keys.length - 1 - index));
}

/** A JSONPath that stands for the same place in every item of a list. */
export function anyIndex(path: string): string {
  return path.replace(/\['(?:[^'\\]|\\.)*'\]|\[\d+\]/g, (step) => (step[1] === "'" ? step : '[*]'));
}

/**
 * Whether a key looks like a number, date, UUID, hash, email address or masked secret, and so is data and no field
 * name.
 */
export function isLikeAnId(key: string): boolean {
  return /^\d+$|\d{4}|^(?=.*\d)[\da-f-]{8,}$|.@.*\.|\*{3}/i.test(key.slice(0, 200));
}

/** Keeps a value for each step that failed, and finds it for the tests which that step blocked. */
export class Blockers<Value> {
  /** By suite, top folder and name. `blockedBy` is only a name, which several folders may use. */
  readonly #values = new Map<string, Value>();

  /** Call it with every result, in the order of the run. */
  add(result: Result, value: Value): void {
    const { suite, folders, name, blockedBy } = result;
    if (blockedBy || !isFailure(result)) return;
    for (const folder of [folders[0] ?? '', undefined]) this.#values.set(JSON.stringify([suite, folder, name]), value);
  }

  /** Looks in the test's own folder, then in Setup, then in any folder, which only Teardown needs. */
  of({ suite, folders, blockedBy }: Result): Value | undefined {
    if (!blockedBy) return undefined;
    return [folders[0] ?? '', SETUP_FOLDER, undefined]
      .map((folder) => this.#values.get(JSON.stringify([suite, folder, blockedBy])))
      .find((value) => value !== undefined);
  }
}
