// Drift that an operation's usual request has shown would turn each of its probes red, and hide what they found.
import type { Check, Finding } from '../../model/index.js';
import { type State, findSlot, keep } from '../state.js';

/** No template can name it, because of the braces. */
const variableOf = (operation: string): string => `{faults of ${operation}}`;
/** A 201 where the spec says 200. A success where a refusal is due is no drift, but what a probe looks for. */
const isOtherSuccess = ({ part, expected, actual }: Finding): boolean =>
  part === 'status' && /^[23]/.test(expected) && actual.startsWith('2');
const signatureOf = (finding: Finding): string => {
  const { part, pointer, keyword, actual, actualType } = finding;
  return [part, pointer, keyword, isOtherSuccess(finding) ? actual : actualType].join();
};
const isDrift = (finding: Finding): boolean =>
  finding.side === 'provider' && (isOtherSuccess(finding) || ['body', 'header', 'media-type'].includes(finding.part));

export function rememberDrift(state: State, operation: string, step: string, checks: Check[]): void {
  const drift = checks.flatMap(({ findings }) => findings.filter(isDrift).map(signatureOf));
  if (drift.length > 0) keep(state, { variable: variableOf(operation), step, value: [...new Set(drift)] });
}

/** A check that has found nothing new is skipped: it did not pass. */
export function withoutEchoes({ folder, shared }: State, operation: string, checks: Check[]): Check[] {
  const known = findSlot([...folder.slots, ...shared], variableOf(operation))?.value;
  if (!Array.isArray(known)) return checks;
  return checks.map((check) => {
    const findings = check.findings.filter((finding) => !known.includes(signatureOf(finding)));
    return {
      ...check,
      findings,
      status: findings.length === 0 && check.status === 'failed' ? 'skipped' : check.status,
    };
  });
}
