import type { Place } from '../../../../core/index.js';
import type { Result } from '../../../../model/index.js';
import { headlineOf } from '../../../../report/index.js';
import type { TestOutcome } from '../../results.js';

export const PASSED: TestOutcome = { verdict: 'passed', checks: [] };

export function passed(name: string): TestOutcome {
  return { verdict: 'passed', checks: [{ name, status: 'passed', findings: [] }] };
}

/** A failure of the provider's own states, hooks or handlers. */
export function failed(name: string, actual: string, place?: Place): TestOutcome {
  const finding = { side: 'provider', part: 'script', expected: 'no error', actual, place } as const;
  return { verdict: 'failed', checks: [{ name, status: 'failed', findings: [finding] }] };
}

/** The outcome of an interaction whose fixture has a step that did not pass. */
export function failedStep(name: string, step: Result): TestOutcome {
  const { request, reply } = step;
  const said = `The step "${step.name}" did not pass: ${headlineOf(step)}`;
  if (step.verdict === 'errored' && request) return { verdict: 'errored', reason: said, checks: [], request };
  return { ...failed(name, said), request, reply };
}

/** Keeps all checks and warnings, with the verdict, request and reply of the first part that did not pass. */
export function combineOutcomes(parts: TestOutcome[]): TestOutcome {
  const withTraffic = parts.find(({ verdict, request, reply }) => verdict === 'passed' && (request || reply));
  const first = parts.find(({ verdict }) => verdict !== 'passed') ?? withTraffic ?? PASSED;
  return {
    ...first,
    checks: parts.flatMap(({ checks }) => checks),
    warnings: parts.flatMap(({ warnings = [] }) => warnings),
  };
}
