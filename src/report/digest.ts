// One pass over a journal that gathers its tests under what they have in common.
import { type LocatedFinding, type Result, isFailure } from '../model/index.js';
import { type Cause, anyIndex, causesOf } from './causes.js';
import { type Group, Groups, describeMembers } from './groups.js';
import { type ReviewedJournal, excuseOf, oncePerJournal } from './review.js';
import { Roots } from './roots.js';
import { describeWarning, sourceOf, titleOf } from './wording.js';

/** A cause or a warning. */
export interface Topic {
  title: string;
  finding?: LocatedFinding;
  excuse?: string;
}

export interface Digest {
  /** What fails the run, by the key of the cause. */
  failed: Groups<Cause>;
  errored: Groups<Cause & { result: Result }>;
  blocked: Groups<Cause>;
  /** What the baseline holds. */
  known: Groups<Cause>;
  /** What a pending pact or the like excuses. */
  tolerated: Groups<Cause & { excuse: string }>;
  warnings: Groups<Topic>;
  /** By reason. */
  skipped: Groups<void>;
}

/** A test's title, with its suite if the run has several. */
export function titleIn({ suites }: ReviewedJournal, result: Result): string {
  return (suites.length > 1 ? `${result.suite} › ` : '') + titleOf(result);
}

/** `in Pets › List and 3 more, api.yaml:8`. */
export function whereOf(group: Group<Topic>): string {
  const { finding, excuse } = group.first;
  return [`in ${describeMembers(group, 1)}`, finding && sourceOf(finding), excuse].filter(Boolean).join(', ');
}

export const digestOf = oncePerJournal((journal): Digest => {
  const digest: Digest = {
    failed: new Groups(),
    errored: new Groups(),
    blocked: new Groups(),
    known: new Groups(),
    tolerated: new Groups(),
    warnings: new Groups(),
    skipped: new Groups(),
  };
  const roots = new Roots<string>();
  for (const result of journal.results()) {
    const test = titleIn(journal, result);
    if (result.verdict === 'skipped') digest.skipped.add(result.reason ?? 'No reason was given', test);
    for (const [key, warning] of warningsOf(result)) digest.warnings.add(key, test, warning);
    if (!isFailure(result)) continue;
    const excuse = excuseOf(result);
    const root = roots.of(result);
    roots.add(result, test);
    // A step is named in full, since several scenarios may have one of its name.
    const byRoot = root === undefined ? undefined : { key: root, title: `Blocked by "${root}"` };
    for (const cause of causesOf(result).map((one) => ({ ...one, ...byRoot }))) {
      if (cause.known) digest.known.add(cause.key, test, cause);
      else if (excuse !== undefined) digest.tolerated.add(cause.key + excuse, test, { ...cause, excuse });
      else if (cause.verdict === 'errored') digest.errored.add(cause.key, test, { ...cause, result });
      else digest[cause.verdict === 'blocked' ? 'blocked' : 'failed'].add(cause.key, test, cause);
    }
  }
  return digest;
});

/** A field that every item of a list has, or every reply with the same schema, is one warning. */
export function warningsOf({ warnings }: Result): Map<string, Topic> {
  return new Map(
    warnings.map((finding) => {
      const { at, keys, pointer, place, keyword } = finding;
      const title = describeWarning({ ...finding, at: at && anyIndex(at) });
      const subject = keyword === 'undeclared' && pointer && keys ? keys.at(-1) : title;
      return [JSON.stringify([subject, place?.file, pointer]), { title, finding }];
    }),
  );
}
