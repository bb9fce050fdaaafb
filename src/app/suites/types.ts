import type { Collection } from '../../collection/index.js';
import type { EnvironmentFile, Settings, suiteOptions } from '../../config/index.js';
import type { Diagnostic, Json } from '../../core/index.js';
import type { Api, LoadedApi } from '../../openapi/index.js';
import type { Overrides } from '../../overrides/index.js';
import type { Plan } from '../../plan/index.js';

export type SuiteSettings = Settings<typeof suiteOptions> & {
  /** The Postman workspace whose collections are to be read. */
  workspace?: string;
  /** For a run: the folder in which Newman looks for the files to upload. */
  workingDir?: string;
  /** For `waybill cleanup`: the resources that Teardown must be able to delete. */
  cleans?: string[];
};

export interface PlannedSuite {
  loaded?: LoadedApi;
  /** The names of the overlays that were applied to the spec. */
  overlays?: string[];
  overrides: Overrides;
  /** For a collection that was read, it holds the user's own steps alone. */
  plan: Plan;
  /** Secret-like `variables` of the overrides. They stay out of the collection, and a run passes them in. */
  withheld: Record<string, Json>;
  warnings: Diagnostic[];
}

export interface PreparedSuite extends PlannedSuite {
  name: string;
  collection: Collection;
  /** The file that the collection was read from, or its Portman config. Absent if it was built from `plan`. */
  readFrom?: string;
  /** It is one of several collections, or was found in a folder or a workspace. */
  isOneOfMany?: boolean;
  /** The variables of the environment that came with the collection. The user's own beat them. */
  environment?: EnvironmentFile['variables'];
  /** The spec that the base URL was written for, if this collection has taken its place. No `api` if it is unreadable. */
  ownerOfBaseUrl?: { spec: string; api?: Api };
  /** Values of collection variables that only a run may see. Scripts can replace them, unlike those `withheld`. */
  runValues?: Record<string, string>;
  /** How many requests are skipped beyond those of `plan`. */
  skipped?: number;
}
