import type { Step } from '../../model/index.js';
import type { Plan } from '../types.js';

/** The part of a plan that may change the server. It is for reading: its steps lack what the reads gave them. */
export function onlyWrites(plan: Plan): Plan {
  const writes = (steps: Step[]): Step[] => steps.filter((step) => step.writes);
  const folders = plan.folders.map((folder) => ({ ...folder, steps: writes(folder.steps) }));
  return {
    ...plan,
    setup: writes(plan.setup),
    folders: folders.filter(({ steps }) => steps.length > 0),
    teardown: writes(plan.teardown),
    invariants: [],
  };
}
