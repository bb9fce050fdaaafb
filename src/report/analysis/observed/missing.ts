// Finds the tests of the file that no longer run, although the user has not left them out.
import { cached, isVariable, segmentsOf } from '../../../core/index.js';
import type { Journal, Selection, Suite } from '../../../journal/index.js';
import { sharedLength } from '../../../plan/index.js';
import { isShard } from '../review.js';
import { type Fate, Fates } from './fates.js';
import { entryKey } from '../gate-file.js';
import { type ObservedFile, type ObservedTest, type ObservedTests } from './file.js';

/** In a small suite, a few tests that lack a record are most of it. */
const ALWAYS_EXCUSED = 5;

/** Why each no longer runs, by `entryKey`. */
export function missingTests(journal: Journal, { tests: stored, groups }: ObservedFile): Map<string, string> {
  const missing = new Map<string, string>();
  // A run that was cut short has failed for that, and says nothing of the rest.
  if (!journal.end || journal.end.stopped) return missing;
  const suites = new Map(journal.suites.map((suite) => [entryKey(suite.name), suite]));
  const wholeGroups = wholeGroupsOf(journal);
  const fates = new Fates(journal);
  const starved = starvedSuites(stored, fates);

  function whyMissing(test: ObservedTest): string | undefined {
    const suite = suites.get(entryKey(test.suite));
    if (!suite)
      return wholeGroups.includes(groups.get(test.suite) ?? '') ? 'its suite is no longer in the run' : undefined;
    if (!suite.selection) return undefined;
    const fate = fates.of(test);
    if (fate?.kind === 'fine' || (fate?.kind === 'lacks-record' && !starved.has(test.suite))) return undefined;
    if (fate) return `it is skipped: ${fate.reason}`;
    if (isShard(journal) || !isSelected(test, suite, suite.selection)) return undefined;
    if (test.probe && !isAskedFor(test, suite.selection, fates)) return undefined;
    return hasLeftSpec(test, suite) ? 'its operation has left the spec' : 'the run no longer has it';
  }

  for (const [id, test] of stored) {
    const reason = whyMissing(test);
    if (reason) missing.set(id, reason);
  }
  return missing;
}

function wholeGroupsOf(journal: Journal): string[] {
  const isPart = isShard(journal) || journal.suites.some(({ selection }) => selection?.isPicked);
  return isPart ? [] : journal.suites.flatMap(({ selection }) => selection?.group ?? []);
}

/** A list may be empty today, which excuses the tests that read one of its records. It does not excuse most of a run. */
function starvedSuites(stored: ObservedTests, fates: Fates): Set<string> {
  const bySuite = new Map<string, Fate[]>();
  for (const test of stored.values()) {
    const fate = fates.of(test);
    if (fate) cached(bySuite, test.suite, () => []).push(fate);
  }
  const isStarved = (all: Fate[]): boolean =>
    all.filter(({ kind }) => kind === 'lacks-record').length > Math.max(all.length / 2, ALWAYS_EXCUSED);
  return new Set([...bySuite].flatMap(([suite, all]) => (isStarved(all) ? suite : [])));
}

function isSelected(test: ObservedTest, suite: Suite, selection: Selection): boolean {
  const { operations, otherScenarios = [], otherTests = [] } = selection;
  const { key, operation = key } = test;
  if (otherTests.includes(key) || otherScenarios.some((name) => key.startsWith(`${name} › `))) return false;
  if (!operations || operations.includes(operation)) return true;
  if (isDeclared(operation, suite)) return false;
  // The tags of an operation have gone with it, so those that are left at its path stand for it.
  const neighbours = neighboursOf(operation, suite);
  return neighbours.length === 0 || neighbours.some((neighbour) => operations.includes(neighbour));
}

/** The operations under the longest start of a route that any has: those of `/toys` for `PATCH /toys/{id}`. */
function neighboursOf(route: string, { operations = [] }: Suite): string[] {
  const segments = pathSegmentsOf(route);
  for (let length = segments.length; length > 0; length--) {
    if (isVariable(segments[length - 1])) continue;
    const near = operations.filter(({ key }) => sharedLength(segments, pathSegmentsOf(key)) >= length);
    if (near.length > 0) return near.map(({ key }) => key);
  }
  return [];
}

function pathSegmentsOf(route: string): string[] {
  return segmentsOf(route.replace(/^\S+ /, ''));
}

/** At the limit, a probe may have had to make room for another. */
function isAskedFor(test: ObservedTest, { probes }: Selection, fates: Fates): boolean {
  return (
    probes !== undefined && probes.kinds.some((kind) => kind === test.probe) && fates.probesLike(test) < probes.limit
  );
}

function hasLeftSpec({ key, operation = key }: ObservedTest, suite: Suite): boolean {
  return suite.operations !== undefined && /^[A-Z]+ \//.test(operation) && !isDeclared(operation, suite);
}

function isDeclared(operation: string, { operations = [] }: Suite): boolean {
  return operations.some(({ key }) => key === operation);
}
