import type { Step } from '../model/index.js';
import type { Folder, Plan } from './types.js';

/** Setup, the folders and Teardown in the order of a run, without the empty ones. */
export function sectionsOf({ setup, folders, teardown }: Plan): Folder[] {
  return [{ name: 'Setup', steps: setup }, ...folders, { name: 'Teardown', steps: teardown }].filter(
    ({ steps }) => steps.length > 0,
  );
}

export function stepsOf(plan: Plan): Step[] {
  return sectionsOf(plan).flatMap(({ steps }) => steps);
}
