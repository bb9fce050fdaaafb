// Groups the tests of a run by the cause, warning or reason for a skip that they share.
import { printable } from '../../core/index.js';
import type { LocatedFinding, Result } from '../../model/index.js';
import { Blockers, type Cause, anyIndex, causesOf } from './causes.js';
import { oncePerJournal, toleratedBecause } from './review.js';
import { describeWarning, titleIn } from './wording.js';

/** How many members of a group are kept by name. The rest are only counted. */
const NAMED = 10;

export interface Members {
  size: number;
  names: string[];
}

export interface Group<First> extends Members {
  /** The value that was added with the first member. */
  first: First;
}

/** Groups by key, in the order in which the keys were first added. */
export class Groups<First> extends Map<string, Group<First>> {
  add(key: string, name: string, first: First): void {
    const group = this.get(key) ?? { first, size: 0, names: [] };
    this.set(key, group);
    group.size += 1;
    if (group.names.length < NAMED) group.names.push(name);
  }
}

export function membersOf(tests: { title: string }[]): Members {
  return { size: tests.length, names: tests.slice(0, NAMED).map(({ title }) => title) };
}

/** `A, B and 3 more`. */
export function describeMembers({ size, names }: Members, most = NAMED): string {
  const named = names.slice(0, most);
  return named.join(', ') + (size > named.length ? ` and ${size - named.length} more` : '');
}

/** A printable line for each member that is kept by name. */
export function listMembers({ size, names }: Members): string[] {
  const more = size > names.length ? [`… and ${size - names.length} more`] : [];
  return [...names.map((name) => `• ${printable(name)}`), ...more];
}

/** What the tests of a group share: a cause or a warning. */
export interface Problem {
  title: string;
  finding?: LocatedFinding;
  tolerated?: string;
}

/** All but the failed tests that fail the run, which `rankedCausesOf` groups. */
export interface ResultGroups {
  errored: Groups<Cause & { result: Result }>;
  blocked: Groups<Cause>;
  /** What the baseline holds. */
  known: Groups<Cause>;
  /** Failures that do not fail the run, such as those of a pending pact. */
  tolerated: Groups<Cause & { tolerated: string }>;
  warnings: Groups<Problem>;
  /** By reason. */
  skipped: Groups<void>;
}

export const groupsOf = oncePerJournal((journal): ResultGroups => {
  const groups: ResultGroups = {
    errored: new Groups(),
    blocked: new Groups(),
    known: new Groups(),
    tolerated: new Groups(),
    warnings: new Groups(),
    skipped: new Groups(),
  };
  const blockers = new Blockers<string>();
  for (const result of journal.results()) {
    const test = titleIn(journal, result);
    if (result.verdict === 'skipped') groups.skipped.add(result.reason ?? 'No reason was given', test);
    for (const [key, warning] of warningsOf(result)) groups.warnings.add(key, test, warning);
    const tolerated = toleratedBecause(result);
    blockers.add(result, test);
    for (const cause of causesOf(result, blockers.of(result))) {
      if (cause.known) groups.known.add(cause.key, test, cause);
      else if (tolerated !== undefined) groups.tolerated.add(cause.key + tolerated, test, { ...cause, tolerated });
      else if (cause.verdict === 'errored') groups.errored.add(cause.key, test, { ...cause, result });
      else if (cause.verdict === 'blocked') groups.blocked.add(cause.key, test, cause);
    }
  }
  return groups;
});

/** A result's warnings by key. An undeclared field has one key in all items of a list and all replies of a schema. */
export function warningsOf({ warnings }: Result): Map<string, Problem> {
  return new Map(
    warnings.map((finding) => {
      const { at, keys, pointer, place, keyword } = finding;
      const title = describeWarning({ ...finding, at: at && anyIndex(at) });
      const subject = keyword === 'undeclared' && pointer && keys ? keys.at(-1) : title;
      return [JSON.stringify([subject, place?.file, pointer]), { title, finding }];
    }),
  );
}
