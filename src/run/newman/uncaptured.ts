import { stringifyJson } from '../../core/index.js';
import { STATE_VARIABLE, emptyFolder, findCapture, keepCapture, parseState } from '../../runtime/index.js';
import type { Test } from '../tests.js';
import type { NewmanRun } from './internals.js';

/**
 * For a step whose scripts did not get to its captures: blocks the later steps that need them. Those would otherwise
 * take a user's variable of the same name, which may hold the id of somebody else's record.
 */
export function markUncaptured({ state: { collectionVariables } }: NewmanRun, { step, name }: Test): void {
  if (!step?.captures) return;
  const { folder, variables } = step.captures;
  const state = parseState(collectionVariables.get(STATE_VARIABLE));
  if (state.folder.name !== folder) state.folder = emptyFolder(folder);
  for (const { variable, shared } of variables) {
    const known = findCapture([...state.folder.captures, ...state.shared.captures], variable);
    if (known?.step !== name) keepCapture(state, { variable, step: name }, shared);
  }
  collectionVariables.set(STATE_VARIABLE, stringifyJson(state));
}
