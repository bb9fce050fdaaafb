import { type Collection, type Item, SECTIONS, isBuilt, sectionOf, sendsWrite, stepOf } from '../collection/index.js';
import { InputError, didYouMean } from '../core/index.js';
import type { Result, StepManifest } from '../model/index.js';
import { casesOf, reportedColumnsOf } from './comments.js';

/** What is known of a request before it runs. */
export interface Test extends Pick<
  Result,
  'key' | 'name' | 'folders' | 'role' | 'probe' | 'operation' | 'handWritten' | 'order' | 'cases'
> {
  item: Item;
  /** The folders that hold it, outermost first. */
  parents: Item[];
  /** Absent for a hand-written request. */
  step?: StepManifest;
  /** Its collection is one that waybill built, where each request is meant to be checked. */
  built: boolean;
  /** Set inside waybill's own Setup and Teardown folders. */
  phase?: 'setup' | 'teardown';
  /** The columns of a data file that its results report. */
  columns: string[];
}

export function listTests(collection: Collection): Test[] {
  const tests: Test[] = [];
  const keys = new Set<string>();
  const counts = new Map<string, number>();
  const built = isBuilt(collection);

  function uniqueKey(path: string): string {
    let key = path;
    while (keys.has(key)) {
      const count = (counts.get(path) ?? 1) + 1;
      counts.set(path, count);
      key = `${path} #${count}`;
    }
    keys.add(key);
    return key;
  }

  function visit(item: Item, parents: Item[], phase: Test['phase']): void {
    if (item.item) return item.item.forEach((child) => visit(child, [...parents, item], phase));
    const step = stepOf(item);
    const folders = parents.map(({ name }) => name || 'Unnamed folder');
    const name = item.name || 'Unnamed request';
    tests.push({
      item,
      parents,
      name,
      folders,
      key: step?.key ?? uniqueKey([...folders, name].join(' / ')),
      role: step?.role ?? 'test',
      probe: step?.probe,
      operation: step?.operation,
      handWritten: !step,
      step,
      built,
      order: tests.length,
      phase: built || step ? phase : undefined,
      cases: casesOf(item),
      columns: [collection, ...parents, item].flatMap(reportedColumnsOf),
    });
  }

  for (const item of collection.item) visit(item, [], item.item && phaseOf(item));
  return tests;
}

/** The manifest tells of a folder that was renamed, and the name of one that also holds copies of other steps. */
function phaseOf(folder: Item): Test['phase'] {
  const section = SECTIONS.get(folder.name ?? '') ?? sectionOf(folder);
  return section === 'last' ? undefined : section;
}

/**
 * A teardown or clean-up step in a folder other than Teardown. Once its folder has begun, it runs even after a stop.
 */
export function isFolderTeardown({ role, phase }: Test): boolean {
  return (role === 'teardown' || role === 'cleanup') && !phase;
}

export function isHeldByReadOnly({ step, phase, item }: Test): boolean {
  // A clean-up deletes only what the user's own steps have created.
  const isAllowed = phase && step && step.role !== 'test' && (step.origin === 'user' || step.kind === 'cleanup');
  if (isAllowed) return false;
  // The request counts too, since it may have been edited since the build.
  return step?.writes || sendsWrite(item);
}

/** False for a step that gives no result when it finds nothing to do. */
export function alwaysGivesResult({ role, step }: Test): boolean {
  return role !== 'cleanup' && !step?.mayIdle;
}

/**
 * The tests of each suite that `--folder` selects, with the Setup and Teardown of each suite in which it selects any.
 */
export function selectTests(suites: Test[][], wanted: string[]): Test[][] {
  if (wanted.length === 0) return suites;
  const labelsOf = ({ item, parents }: Test): string[] =>
    [...parents, item].flatMap(({ id, name }) => [id, name]).filter((label) => label !== undefined);
  const known = new Set(suites.flat().flatMap(labelsOf));
  const unknown = wanted.filter((name) => !known.has(name));
  if (unknown.length > 0) {
    const problem = (name: string) => ({
      code: 'unknown-folder',
      message: `--folder "${name}" names no request, and no folder that holds one.`,
      hint: didYouMean(name, [...known]),
    });
    throw new InputError(...unknown.map(problem));
  }
  const isWanted = (test: Test): boolean => labelsOf(test).some((label) => wanted.includes(label));
  return suites.map((tests) => {
    const touched = new Set(tests.filter(isWanted).map(({ parents }) => parents[0]));
    if (touched.size === 0) return [];
    const cleansUpAfter = (test: Test): boolean => isFolderTeardown(test) && touched.has(test.parents[0]);
    return tests.filter((test) => test.phase !== undefined || cleansUpAfter(test) || isWanted(test));
  });
}

/** The top-level items of the collection, pruned to these tests. The `bare` ones lose their scripts. */
export function itemsOf(tests: Test[], bare = new Set<Test>()): Item[] {
  const bareItems = new Set([...bare].map(({ item }) => item));
  const kept = new Set(tests.flatMap(({ item, parents }) => [...parents, item]));
  // Newman would parse and copy saved replies and scripts for every request, and never use them.
  const slim = (item: Item): Item => ({
    ...item,
    response: undefined,
    ...(bareItems.has(item) && { event: undefined }),
  });
  const prune = (items: Item[]): Item[] =>
    items
      .filter((item) => kept.has(item))
      .map((item) => (item.item ? { ...item, item: prune(item.item) } : slim(item)));
  return prune([...new Set(tests.map(({ item, parents }) => parents[0] ?? item))]);
}
