import { basename } from 'node:path';
import type { Selection } from '../journal/index.js';
import { DEFAULT_PROBE_LIMIT, stepsOf } from '../plan/index.js';
import type { PreparedSuite, SuiteSettings } from './suites/index.js';

/** What the settings select of a suite before it is built. The runner adds what it leaves out itself. */
export function selectionOf(suite: PreparedSuite, settings: SuiteSettings): Selection {
  const { readOnly, probes: kinds = [], probeLimit: limit = DEFAULT_PROBE_LIMIT } = settings;
  // A read is skipped too if a write was to make its values.
  const heldBack = stepsOf(suite.plan).filter(
    ({ skip }) => skip?.kind === 'read-only' || skip?.kind === 'missing-value',
  );
  return {
    ...suite.plan.chosen,
    otherTests: readOnly ? heldBack.map(({ key }) => key) : undefined,
    probes: kinds.length > 0 && !readOnly ? { kinds, limit } : undefined,
    group: groupOf(suite, settings),
    isPicked: settings.api?.length ? true : undefined,
  };
}

function groupOf({ isOneOfMany }: PreparedSuite, settings: SuiteSettings): string | undefined {
  const { workspace, collection = [], apiName } = settings;
  if (isOneOfMany) return workspace ?? collection.map((location) => basename(location)).join(', ');
  return apiName === undefined ? undefined : 'apis';
}
