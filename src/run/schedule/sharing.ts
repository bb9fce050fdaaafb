// Near the end of a run, lanes would stand idle while others still have a whole folder before them.
import { type Collection, activeScripts, isSharedCode, sendsWrite, stepArguments } from '../../collection/index.js';
import type { Test } from '../tests.js';

/** A script of the user's may count on the order of a folder's requests. */
export function mayShareFolders(collection: Collection): boolean {
  return activeScripts(collection).every(isSharedCode);
}

/** Takes the first folder, or only its start if it is more than a lane's share of what waits, and can be divided. */
export function takeShare(waiting: Test[][], lanes: number): Test[] {
  const share = Math.ceil(waiting.reduce((sum, { length }) => sum + length, 0) / lanes);
  const folder = waiting.shift() as Test[];
  if (folder.length <= share || !folder.every(standsAlone)) return folder;
  waiting.unshift(folder.slice(share));
  return folder.slice(0, share);
}

/** Whether it is a read that leaves nothing for a later step, and waits for no earlier one. */
function standsAlone({ item, parents, step }: Test): boolean {
  if (step?.kind !== 'http' || step.role !== 'test' || step.writes || step.captures || sendsWrite(item)) return false;
  if (parents.some((folder) => activeScripts(folder).length > 0)) return false;
  const options = stepArguments(item, step)?.prepare;
  return options !== undefined && !options.after && !options.watched && !options.actor;
}
