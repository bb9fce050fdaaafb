// Why tests did not pass, so that a cause which many of them share is reported once.
import { type LocatedFinding, type Result, formatLocation, isFailure } from '../../model/index.js';
import { SETUP_FOLDER } from '../../runtime/index.js';
import { whyAccepted } from './baseline-review.js';
import { AUTH_STATUSES, DENIALS, type FailureClass, classOf, followsFromStatus, isInPath } from './blame.js';
import { complaintOf, gistOf, isVague } from './complaint.js';
import { isKnown } from './review.js';
import { describeFinding, headlineOf } from './wording.js';

/** Statuses that are about the credentials, a rate limit or a gateway, and not about the operation that was called. */
const GENERAL_STATUSES = [...DENIALS, 502, 503, 504];

export interface Cause {
  /** The same in every test of a run that has this cause. */
  key: string;
  verdict: Result['verdict'];
  /** One line. It holds text from the spec or the server, which is not escaped. */
  title: string;
  /** For a failed test. */
  class?: FailureClass;
  /** For a failed test: the first wrong place with this cause, and the name of its check. */
  finding?: LocatedFinding;
  check?: string;
  /** For a blocked test: the step that blocked it. */
  blocker?: string;
  /** The baseline holds it. */
  known: boolean;
  /** The reason and the date that the baseline gives for it. */
  tolerated?: string;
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
      if (causes.has(key)) continue;
      const title = describeFinding(finding);
      causes.set(key, {
        key,
        verdict,
        class: classOf(result, finding),
        title,
        finding,
        check,
        known: isKnown(finding),
        tolerated: whyAccepted([finding]),
      });
    }
  }
  if (causes.size > 0) return [...causes.values()];
  const title = blocker ? `Blocked by "${blocker}"` : headlineOf(result);
  const known = isKnown(result);
  const found = verdict === 'failed' ? classOf(result) : undefined;
  return [{ key: JSON.stringify([verdict, found, title, known]), verdict, class: found, title, blocker, known }];
}

/** The same for all findings that one change to the spec or the server would fix, whatever their values and paths. */
export function causeKey(result: Result, finding: LocatedFinding, check: string): string {
  const gist = followsFromStatus(result, finding) ? gistOf(result, complaintOf(result) ?? '') : undefined;
  const facts = distinguishingFacts(result, finding, check, gist);
  const known = whyAccepted([finding]) ?? isKnown(finding);
  return JSON.stringify([known, classOf(result, finding), finding.side, finding.part, gist, ...facts]);
}

function distinguishingFacts(result: Result, finding: LocatedFinding, check: string, gist = ''): unknown[] {
  const { operation, key, suite } = result;
  const { part, pointer, place, keyword, at, actual, actualType } = finding;
  const subject = [place?.file ?? suite, pointer ?? operation?.key ?? key];
  if (part === 'status') return statusFacts(result, finding, subject, gist);
  if (part === 'script') return [actual];
  if (part === 'media-type') return [subject, actual];
  if (part === 'body' && pointer)
    return [subject, keyword, fieldNameOf(finding), keyword !== 'undeclared' && actualType];
  return [subject, check, at && anyIndex(at), keyword];
}

function statusFacts(result: Result, finding: LocatedFinding, subject: unknown[], gist: string): unknown[] {
  const { suite, actor, access } = result;
  const { expected, actual, breach } = finding;
  const status = Number(actual);
  const wantsSuccess = /^[23]/.test(expected);
  const [spec] = subject;
  if (breach?.could) return [suite, breach.actor, breach.operation];
  // One actor's credentials and roles say nothing about another's.
  if (breach || (access && status === 401)) return [suite, actor, actual, breach !== undefined];
  if (wantsSuccess && actor && AUTH_STATUSES.includes(status)) return [suite, actor, actual];
  if (wantsSuccess && GENERAL_STATUSES.includes(status)) return [actual];
  // A probe, or a test that asks for an error, asks a question of its own.
  if (status < 500 && (result.probe || !wantsSuccess)) return [subject, expected, actual, result.key];
  if (!isVague(gist)) return [spec, actual];
  const record = status === 404 ? guessedRecordOf(result) : undefined;
  return record ? [spec, actual, record] : [subject, actual];
}

/** The path up to its first guessed parameter. All requests below it fail for want of the same record. */
function guessedRecordOf({ operation, guesses = [] }: Result): string | undefined {
  const path = operation?.key.replace(/^\S+ /, '') ?? '';
  const guessed = guesses.filter(isInPath).map(({ place }) => place);
  const first = [...path.matchAll(/\{([^{}]+)\}/g)].find(([, name = '']) =>
    guessed.includes(formatLocation({ in: 'path', keys: [name] })),
  );
  return first && path.slice(0, first.index + first[0].length);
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
  of({ suite, folders, blockedBy }: Pick<Result, 'suite' | 'folders' | 'blockedBy'>): Value | undefined {
    if (!blockedBy) return undefined;
    return [folders[0] ?? '', SETUP_FOLDER, undefined]
      .map((folder) => this.#values.get(JSON.stringify([suite, folder, blockedBy])))
      .find((value) => value !== undefined);
  }
}
