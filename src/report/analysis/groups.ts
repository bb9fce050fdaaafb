import { printable } from '../../core/index.js';
import { type LocatedFinding, type Result, isFailure } from '../../model/index.js';
import { type Cause, Roots, anyIndex, causesOf } from './causes.js';
import { type ReviewedJournal, excuseOf, oncePerJournal } from './review.js';
import { describeWarning, sourceOf, titleOf } from './wording.js';

/** How many members of a group are kept by name. The rest are only counted. */
const NAMED = 10;

export interface Group<First> {
  /** What the first member brought along. */
  first: First;
  size: number;
  names: string[];
}

/** Tests gathered under a cause that they share, in the order in which the causes first showed. */
export class Groups<First> extends Map<string, Group<First>> {
  add(cause: string, name: string, first: First): void {
    const group = this.get(cause) ?? { first, size: 0, names: [] };
    this.set(cause, group);
    group.size += 1;
    if (group.names.length < NAMED) group.names.push(name);
  }
}

/** `A, B and 3 more`. */
export function describeMembers({ size, names }: Omit<Group<unknown>, 'first'>, most = NAMED): string {
  const named = names.slice(0, most);
  return named.join(', ') + (size > named.length ? ` and ${size - named.length} more` : '');
}

/** A printable line for each member that is kept by name. */
export function listMembers({ size, names }: Omit<Group<unknown>, 'first'>): string[] {
  const more = size > names.length ? [`… and ${size - names.length} more`] : [];
  return [...names.map((name) => `• ${printable(name)}`), ...more];
}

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
