import { queryPath } from '../../core/index.js';
import type { Check } from '../../model/index.js';
import { toCheck } from '../checks.js';
import type { RunnableExpression, RunnableInvariant } from '../types.js';
import { type Evidence, checkExpectation } from './expectations.js';
import { type Received, isSuccess } from './received.js';
import { bodyForPath } from './views.js';

/** One check for each invariant that applies to this reply. */
export function checkInvariants(
  invariants: RunnableInvariant[],
  operation: string | undefined,
  evidence: Evidence,
): Check[] {
  const { received } = evidence;
  return invariants.flatMap(({ name, operations, expectations }) => {
    if (operations && !operations.includes(operation ?? '')) return [];
    const paths = expectations.filter((one) => 'path' in one);
    const present = paths.filter(({ path }) => hasPath(received, path));
    if (paths.length > 0 && present.length === 0) return [];
    const claims = expectations.filter((one) => 'that' in one && (present.length > 0 || appliesTo(one, received)));
    const checks = [...present, ...claims].map((expectation) => checkExpectation(expectation, evidence));
    const findings = checks.flatMap((check) => check.findings);
    return checks.length > 0 ? [toCheck(name, findings)] : [];
  });
}

function hasPath(received: Received, path: string): boolean {
  try {
    return received.json !== undefined && queryPath(bodyForPath(received, path) ?? null, path).length > 0;
  } catch {
    // A JSONPath filter can throw on a reply of another shape.
    return false;
  }
}

/** An expression that reads the body and never asks for the status applies only to a success with a body. */
function appliesTo({ paths }: RunnableExpression, { status, body }: Received): boolean {
  const read = Object.values(paths).map(([name]) => name);
  const assumesSuccess = read.includes('body') && !read.includes('status');
  return !assumesSuccess || (isSuccess(status) && body !== undefined);
}
