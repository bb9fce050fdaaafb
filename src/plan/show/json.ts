import {
  type Expectation,
  type PlannedRequest,
  type Step,
  capturesOf,
  describeSkip,
  expectationsOf,
} from '../../model/index.js';
import type { Plan } from '../types.js';

/**
 * The plan as `--format json` prints it. Programs read this, so it keeps its released fields whatever `Step` becomes.
 */
export function planAsJson(plan: Plan): object {
  return {
    ...plan,
    setup: plan.setup.map(showStep),
    folders: plan.folders.map((folder) => ({ ...folder, steps: folder.steps.map(showStep) })),
    teardown: plan.teardown.map(showStep),
    invariants: plan.invariants.map((one) => ({ ...one, expectations: one.expectations.map(showExpectation) })),
  };
}

const NO_REQUEST: PlannedRequest = { method: 'GET', url: '/', parameters: [], security: [] };

function showStep(step: Step): object {
  const { skip } = step;
  return {
    request: NO_REQUEST,
    ...step,
    sources: step.sources.map((source) => ({ ...source, location: undefined })),
    skip: skip && describeSkip(skip),
    guarded: skip && 'hazard' in skip,
    captures: capturesOf(step).map(({ skipReason, ...capture }) => ({ ...capture, excuse: skipReason })),
    expectations: expectationsOf(step).map(showExpectation),
    ...('testSpec' in step && { testSpec: undefined, promised: step.testSpec }),
    ...(step.kind === 'cleanup' && { resource: undefined, cleans: step.resource }),
  };
}

function showExpectation(expectation: Expectation): object {
  return 'that' in expectation ? { ...expectation, that: expectation.that.source } : expectation;
}
