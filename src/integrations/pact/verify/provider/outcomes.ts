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

/** What a step of a fixture that went wrong means for its interaction. */
export function failedStep(name: string, step: Result): TestOutcome {
  const { request, reply } = step;
  const said = `The step "${step.name}" did not pass: ${headlineOf(step)}`;
  if (step.verdict === 'errored' && request) return { verdict: 'errored', reason: said, checks: [], request };
  return { ...failed(name, said), request, reply };
}

/** All the checks, with the verdict and the exchange of the first part that went wrong. */
export function joined(parts: TestOutcome[]): TestOutcome {
  const exchange = parts.find(({ verdict, request, reply }) => verdict === 'passed' && (request || reply));
  const first = parts.find(({ verdict }) => verdict !== 'passed') ?? exchange ?? PASSED;
  return {
    ...first,
    checks: parts.flatMap(({ checks }) => checks),
    warnings: parts.flatMap(({ warnings = [] }) => warnings),
  };
}
