// Which tests the list shows, and which test another one refers to.
import { shorten } from '../../../../core/index.js';
import { SETUP_FOLDER } from '../../../../runtime/index.js';
import { LABEL_LENGTH, type Row, type RunSummary, STATES } from '../model.js';
import type { PageRoute } from './route.js';

/** Passed and skipped tests stay in the order of the run. */
export function failuresFirst(rows: Row[]): Row[] {
  const rank = ({ state }: Row): number => STATES.indexOf(state === 'skipped' ? 'passed' : state);
  return rows.toSorted((a, b) => rank(a) - rank(b));
}

/** All filters but `show`. Each word of the search must be somewhere in a test's names, route or causes. */
export function matching(
  rows: Row[],
  route: PageRoute,
  { suites, topics }: Pick<RunSummary, 'suites' | 'topics'>,
): Row[] {
  const { q = '', suite, folder, topic, operation } = route;
  const words = q.toLowerCase().split(/\s+/).filter(Boolean);
  const isFound = (row: Row): boolean => {
    const causes = row.topics?.map((index) => topics[index]?.title);
    const names = [suites.length > 1 ? suites[row.suite]?.name : '', row.folder, '›', row.name, row.sender, row.tag];
    const text = [names, row.route, row.operationId, row.status, row.headline, causes].flat().join('\n').toLowerCase();
    return words.every((word) => text.includes(word));
  };
  return rows.filter(
    (row) =>
      (suite === undefined || suites[row.suite]?.name === suite) &&
      (folder === undefined || row.folder === folder) &&
      (topic === undefined || row.topics?.includes(Number(topic))) &&
      (operation === undefined || row.route === shorten(operation, LABEL_LENGTH)) &&
      (words.length === 0 || isFound(row)),
  );
}

export function isShown(row: Row, shown: string[]): boolean {
  return shown.length === 0 || shown.includes(row.state) || (row.warned === true && shown.includes('warning'));
}

/**
 * The step that the test `user` refers to. The journal has only its name, which other folders and iterations may use too.
 * It is the nearest earlier one in the user's own top folder, else in Setup, else in the only folder that has one.
 */
export function findStep(rows: Row[], user: Row, step: string): Row | undefined {
  const name = shorten(step, LABEL_LENGTH);
  const earlier = rows.slice(0, rows.indexOf(user));
  const named = earlier.filter((row) => row.suite === user.suite && (row.step ?? row.name) === name);
  const topOf = ({ topFolder, folder }: Row): string => topFolder ?? folder;
  const inSetup = named.findLast((row) => topOf(row) === SETUP_FOLDER);
  const sinceSetup = inSetup ? named.slice(named.indexOf(inSetup)) : named;
  const own = sinceSetup.findLast((row) => topOf(row) === topOf(user));
  // A clean-up deletes what any folder has made.
  if (own || (inSetup && user.tag !== 'cleanup')) return own ?? inSetup;
  return new Set(sinceSetup.map(topOf)).size === 1 ? named.at(-1) : undefined;
}
