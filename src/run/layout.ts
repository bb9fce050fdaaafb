// Which requests stay together, and which shard gets them.
import { isLastFolder, stepOf } from '../collection/index.js';
import type { RunStart } from '../journal/index.js';
import { SETUP_FOLDER, TEARDOWN_FOLDER } from '../runtime/index.js';
import type { Test } from './tests.js';

/** A suite's tests in groups, each of which runs in one lane. All but `folders` run alone, in this order. */
export interface Layout {
  opening: Test[][];
  folders: Test[][];
  last: Test[][];
  closing: Test[][];
}

/** Unless `isSplit`, all between Setup and Teardown is one group, in which a script may jump anywhere. */
export function layOut(tests: Test[], isSplit: boolean): Layout {
  const [setup, between, teardown] = [SETUP_FOLDER, undefined, TEARDOWN_FOLDER].map((frame) =>
    tests.filter((test) => test.frame === frame),
  ) as [Test[], Test[], Test[]];
  // A hand-written script that ends the run must not take the scenarios behind it along.
  const standsApart = isSplit || between.some(({ item }) => !stepOf(item));
  const isLast = ({ parents }: Test): boolean => standsApart && isLastFolder(parents[0] ?? {});
  const body = between.filter((test) => !isLast(test));
  const groups = isSplit ? byFolder(body) : [body];
  // Around its folders, a hand-written collection has loose requests or folders with our names for the same job.
  const isOther = (name: string) => (group: Test[]) =>
    (group[0]?.folders[0] ?? name).toLowerCase() !== name.toLowerCase();
  const from = groups.findIndex(isOther(SETUP_FOLDER));
  const to = groups.findLastIndex(isOther(TEARDOWN_FOLDER)) + 1;
  const hasMiddle = from >= 0 && from < to;
  const middle = hasMiddle ? groups.slice(from, to) : [body];
  const filled = (...some: Test[][]): Test[][] => some.filter((group) => group.length > 0);
  return {
    opening: filled(setup, ...(hasMiddle ? groups.slice(0, from) : [])),
    folders: filled(...middle),
    last: byFolder(between.filter(isLast)),
    closing: filled(...(hasMiddle ? groups.slice(to) : []), teardown),
  };
}

function byFolder(tests: Test[]): Test[][] {
  const groups: Test[][] = [];
  for (const [index, test] of tests.entries()) {
    if (index === 0 || tests[index - 1]?.parents[0] !== test.parents[0]) groups.push([]);
    groups.at(-1)?.push(test);
  }
  return groups;
}

export function testsOf({ opening, folders, last, closing }: Layout): Test[] {
  return [...opening, ...folders, ...last, ...closing].flat();
}

export function largestFirst(groups: Test[][]): Test[][] {
  return groups.toSorted((one, other) => other.length - one.length);
}

/** One shard's part of each suite. Each folder, the largest first, goes to the shard that has the fewest requests. */
export function shardOf(layouts: Layout[], { index, count }: NonNullable<RunStart['shard']>): Layout[] {
  const loads = Array.from({ length: count }, () => 0);
  // The folders that harm others stay together and in order, in the last shard.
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
    const isAllFrame = layout.folders.length + layout.last.length === 0;
    const hasWork = isAllFrame ? index === 1 : folders.length + last.length > 0;
    return hasWork ? { ...layout, folders, last } : { opening: [], folders, last, closing: [] };
  });
}
