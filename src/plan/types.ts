import type { Diagnostic, Place, Template } from '../core/index.js';
import type { PlannedInvariant, Step } from '../model/index.js';
import { SETUP_FOLDER, TEARDOWN_FOLDER } from '../runtime/index.js';

/** What a run does, as plain data. A folder depends on `setup` alone. */
export interface Plan {
  /** Default values, which an environment replaces. They may name other variables. */
  variables: Record<string, Template>;
  /** Variables that nothing in the plan sets, so a run must supply them. */
  inputs: { name: string; place?: Place }[];
  setup: Step[];
  folders: Folder[];
  teardown: Step[];
  invariants: PlannedInvariant[];
  warnings: Diagnostic[];
  /** With `only` or `exclude`: the keys of the operations that they chose, and the scenarios that they did not. */
  chosen?: { operations: string[]; otherScenarios: string[] };
}

export interface Folder {
  /** Unique in its plan. */
  name: string;
  description?: string;
  steps: Step[];
  /** It runs alone, after all other folders, since it changes or checks state that they share. */
  last?: boolean;
}

/** Setup, the folders and Teardown in the order of a run, without the empty ones. */
export function sectionsOf({ setup, folders, teardown }: Plan): Folder[] {
  return [{ name: SETUP_FOLDER, steps: setup }, ...folders, { name: TEARDOWN_FOLDER, steps: teardown }].filter(
    ({ steps }) => steps.length > 0,
  );
}

export function stepsOf(plan: Plan): Step[] {
  return sectionsOf(plan).flatMap(({ steps }) => steps);
}
