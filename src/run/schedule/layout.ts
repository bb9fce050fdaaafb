// Which requests stay together, and which shard gets them.
import type { RunStart } from '../../journal/index.js';
import { SETUP_FOLDER, TEARDOWN_FOLDER } from '../../runtime/index.js';
import type { Test } from '../tests.js';

/** A suite's tests in groups, each of which is one batch. Only the groups of `folders` may run side by side. */
export interface SuiteLayout {
  /** Setup. */
  opening: Test[][];
  folders: Test[][];
  /** Scenarios and destructive folders, which run alone after the others. */
  last: Test[][];
  /** Teardown. */
  closing: Test[][];
}

/** Unless `isSplit`, all between Setup and Teardown is one group, in which a script may jump anywhere. */
export function layOut(tests: Test[], isSplit: boolean): SuiteLayout {
  const inPhase = (phase: Test['phase']): Test[] => tests.filter((test) => test.phase === phase);
  const between = inPhase(undefined);
  // A hand-written script may end its batch, so the scenarios after it get batches of their own.
  const separatesLast = isSplit || between.some(({ step }) => !step);
  const lastFolders = new Set(between.filter(({ step }) => step?.section === 'last').map(({ parents }) => parents[0]));
  const isLast = ({ parents: [folder] }: Test): boolean =>
    separatesLast && folder !== undefined && lastFolders.has(folder);
  const body = between.filter((test) => !isLast(test));
  const { before, middle, after } = splitOffEnds(isSplit ? byFolder(body) : [body]);
  const isFilled = (group: Test[]): boolean => group.length > 0;
  return {
    opening: [inPhase('setup'), ...before].filter(isFilled),
    folders: middle.filter(isFilled),
    last: byFolder(between.filter(isLast)),
    closing: [...after, inPhase('teardown')].filter(isFilled),
  };
}

/** A hand-written collection sets up and tears down in loose requests at its ends, or in folders named like ours. */
function splitOffEnds(groups: Test[][]): Record<'before' | 'middle' | 'after', Test[][]> {
  function isFolderOtherThan(name: string, group: Test[]): boolean {
    const folder = group[0]?.folders[0];
    return folder !== undefined && folder.toLowerCase() !== name.toLowerCase();
  }
  const from = groups.findIndex((group) => isFolderOtherThan(SETUP_FOLDER, group));
  const to = groups.findLastIndex((group) => isFolderOtherThan(TEARDOWN_FOLDER, group)) + 1;
  if (from < 0 || from >= to) return { before: [], middle: [groups.flat()], after: [] };
  return { before: groups.slice(0, from), middle: groups.slice(from, to), after: groups.slice(to) };
}

function byFolder(tests: Test[]): Test[][] {
  const groups: Test[][] = [];
  for (const [index, test] of tests.entries()) {
    if (index === 0 || tests[index - 1]?.parents[0] !== test.parents[0]) groups.push([]);
    groups.at(-1)?.push(test);
  }
  return groups;
}

export function testsOf({ opening, folders, last, closing }: SuiteLayout): Test[] {
  return [...opening, ...folders, ...last, ...closing].flat();
}

export function largestFirst(groups: Test[][]): Test[][] {
  return groups.toSorted((one, other) => other.length - one.length);
}

/** One shard's part of each suite. Each folder, the largest first, goes to the shard that has the fewest requests. */
export function shardOf(layouts: SuiteLayout[], { index, count }: NonNullable<RunStart['shard']>): SuiteLayout[] {
  const loads = Array.from({ length: count }, () => 0);
  // The folders that must run alone stay together and in order, in the last shard.
  loads[count - 1] = layouts.flatMap(({ last }) => last.flat()).length;
  const own = new Set<Test[]>();
  for (const folder of largestFirst(layouts.flatMap(({ folders }) => folders))) {
    const lightest = loads.indexOf(Math.min(...loads));
    loads[lightest] = (loads[lightest] ?? 0) + folder.length;
    if (lightest === index - 1) own.add(folder);
  }
  return layouts.map((layout) => {
    const folders = layout.folders.filter((folder) => own.has(folder));
    const last = index === count ? layout.last : [];
    const hasOnlySetupAndTeardown = layout.folders.length + layout.last.length === 0;
    const hasWork = hasOnlySetupAndTeardown ? index === 1 : folders.length + last.length > 0;
    return hasWork ? { ...layout, folders, last } : { opening: [], folders, last, closing: [] };
  });
}
