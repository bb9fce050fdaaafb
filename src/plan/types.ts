import type { Diagnostic, Place, Template } from '../core/index.js';
import type { PlannedInvariant, Step } from '../model/index.js';

/** What a run does, as plain data. A folder depends on `setup` alone. */
export interface Plan {
  /** Defaults, which an environment beats. They may name other variables. */
  variables: Record<string, Template>;
  /** Variables that nothing in the plan sets, so a run must supply them. */
  inputs: { name: string; place?: Place }[];
  setup: Step[];
  folders: Folder[];
  teardown: Step[];
  invariants: PlannedInvariant[];
  warnings: Diagnostic[];
}

export interface Folder {
  /** Unique in its plan. */
  name: string;
  description?: string;
  steps: Step[];
  /** It may harm what others rely on, or be upset by them, so it runs alone, after all other folders. */
  last?: boolean;
}
