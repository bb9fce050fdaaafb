// Whose side a failure is on.
import type { Check, Finding } from '../model/index.js';
import { createRouter } from '../schema/index.js';
import { type Session, toCheck } from './attempt.js';
import type { Pm } from './postman.js';
import { judgeSent } from './sent.js';
import type { Contract } from './types.js';

export const REQUEST_CHECK = 'Request matches the spec';

/** The places where a step's request breaks the contract of its operation. */
export function faultsOfStep({ schemas }: Session, { request }: Pm, contract: Contract, baseUrl: string): Finding[] {
  if (!contract.request) return [];
  return judgeSent(request, [baseUrl.trim()], createRouter([contract.request]), schemas)?.findings ?? [];
}

/** A server is right to refuse a request that the spec forbids, so what fails after that is the request's doing. */
export function blameRequest(checks: Check[]): Check[] {
  return checks.map((check) => ({
    ...check,
    findings: check.findings.map((finding) => ({ ...finding, side: 'request' })),
  }));
}

/** An override may be how the user gets round a wrong spec, so a forbidden request that works is only a warning. */
export function weighSides(
  faults: Finding[],
  statusCheck: Check,
  status: number,
): { checks: Check[]; warnings: Finding[] } {
  if (faults.length > 0 && (status < 400 || statusCheck.status === 'passed')) {
    return { checks: [statusCheck], warnings: status < 400 ? faults : [] };
  }
  const isRightlyRefused = faults.length > 0 && status < 500;
  return {
    checks: [toCheck(REQUEST_CHECK, faults), ...(isRightlyRefused ? blameRequest([statusCheck]) : [statusCheck])],
    warnings: [],
  };
}
