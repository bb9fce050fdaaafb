// A probe's reply often differs from the spec just as the reply to its operation's usual request does.
// Reporting that again would fail every probe, and hide what the probes themselves found.
import type { Check, Finding } from '../../model/index.js';
import { type State, currentScope } from '../state.js';

/**
 * Such as a 201 where the spec says 200. A success where a refusal is due is not drift: it is what a probe looks for.
 */
const isOtherSuccess = ({ part, expected, actual }: Finding): boolean =>
  part === 'status' && /^[23]/.test(expected) && actual.startsWith('2');
const signatureOf = (finding: Finding): string => {
  const { part, pointer, keyword, actual, actualType } = finding;
  return [part, pointer, keyword, isOtherSuccess(finding) ? actual : actualType].join();
};
const isDrift = (finding: Finding): boolean =>
  finding.side === 'provider' && (isOtherSuccess(finding) || ['body', 'header', 'media-type'].includes(finding.part));

export function rememberDrift(state: State, operation: string, checks: Check[]): void {
  const signatures = new Set(checks.flatMap(({ findings }) => findings.filter(isDrift).map(signatureOf)));
  if (signatures.size === 0) return;
  const scope = currentScope(state);
  const others = scope.reportedDrift.filter((drift) => drift.operation !== operation);
  const known = scope.reportedDrift.find((drift) => drift.operation === operation)?.signatures ?? [];
  scope.reportedDrift = [...others, { operation, signatures: [...new Set([...known, ...signatures])] }];
}

/** A check that is left with no finding is marked as skipped, since it did not pass. */
export function withoutDuplicateFindings({ folder, shared }: State, operation: string, checks: Check[]): Check[] {
  const reported = [...folder.reportedDrift, ...shared.reportedDrift].filter((drift) => drift.operation === operation);
  if (reported.length === 0) return checks;
  const known = reported.flatMap(({ signatures }) => signatures);
  return checks.map((check) => {
    const findings = check.findings.filter((finding) => !known.includes(signatureOf(finding)));
    return {
      ...check,
      findings,
      status: findings.length === 0 && check.status === 'failed' ? 'skipped' : check.status,
    };
  });
}
