// The checks that a step asks of its reply: those of the spec, and those that the user wrote.
import { toText } from '../../core/index.js';
import { type Check, type Finding, isVariation } from '../../model/index.js';
import { createRouter } from '../../schema/index.js';
import { type ChecksAndWarnings, REQUEST_CHECK, blameRequest, checkUnreadFiles, toCheck, withLine } from '../checks.js';
import { BASE_URL_VARIABLE } from '../protocol.js';
import {
  type Evidence,
  breachOf,
  checkCapture,
  checkExpectation,
  checkReply,
  checkStatus,
  checkTestSpec,
  describes,
  isPassing,
  isRefusal,
} from '../reply/index.js';
import { judgeSent } from '../request/index.js';
import type { CapturedValue } from '../state.js';
import type { Contract, JudgeOptions } from '../types.js';
import type { Attempt, RuntimeSession } from './attempt.js';

export interface JudgedStep {
  session: RuntimeSession;
  attempt: Attempt;
  options: JudgeOptions;
  contract: Contract | undefined;
  /** The statuses that pass. */
  passing: string[];
  /** One for each capture. */
  captured: CapturedValue[];
}

/** Puts the warnings into the attempt's report. */
export function checkHttpReply(judged: JudgedStep, evidence: Evidence): Check[] {
  const { session, contract, attempt, passing } = judged;
  const { status } = evidence.received;
  if (evidence.request.unreadFiles?.length) return [checkUnreadFiles(evidence.request.unreadFiles)];
  const { checks, warnings } = checkStatusAndRequest(judged, evidence);
  if (warnings.length > 0) attempt.report.warnings = warnings;
  if (attempt.record || !isPassing(status, passing)) return checks;

  if (contract && (!isVariation(attempt.step) || describes(contract, status))) {
    const reply = checkReply(session, contract, evidence);
    checks.push(...reply.checks);
    if (reply.warnings.length > 0) attempt.report.warnings = [...warnings, ...reply.warnings];
  }
  return [...checks, ...checkWritten(judged, evidence)];
}

/** What the user wrote for this step, in a test spec or in overrides. */
export function checkWritten({ session, attempt, options, captured }: JudgedStep, evidence: Evidence): Check[] {
  const { testSpec, expect = [] } = options;
  attempt.isExamined = true;
  const checks = testSpec ? checkTestSpec(session, testSpec, evidence) : [];
  checks.push(...expect.map((expectation) => checkExpectation(expectation, evidence)));
  for (const [index, capture] of (attempt.step.captures ?? []).entries()) {
    const { value, skipReason = capture.skipReason } = captured[index] as CapturedValue;
    if (skipReason === undefined) checks.push(checkCapture(capture, value));
  }
  return checks;
}

/** If overrides have shaped the request, it is judged too, to tell whose fault a wrong status is. */
function checkStatusAndRequest(judged: JudgedStep, evidence: Evidence): ChecksAndWarnings {
  const { session, contract, attempt, options, passing } = judged;
  const { status } = evidence.received;
  const statusCheck = withLine(checkStatus(status, passing, contract, options.claim), options.statusAt);
  for (const finding of statusCheck.findings) {
    finding.pointer ??= options.testSpec?.pointer;
    finding.breach = breachOf(attempt.step, status);
  }
  if (!session.shaped?.includes(attempt.step.key) || !contract) return { checks: [statusCheck], warnings: [] };

  const faults = requestFaults(session, contract, evidence);
  if (faults.length === 0) return { checks: [toCheck(REQUEST_CHECK, []), statusCheck], warnings: [] };
  // An override may be how the user gets round a wrong spec, so a forbidden request that works is only a warning.
  if (status < 400) return { checks: [statusCheck], warnings: faults };
  if (statusCheck.status === 'passed') return { checks: [statusCheck], warnings: [] };
  const statusChecks = isRefusal(status) ? blameRequest([statusCheck]) : [statusCheck];
  return { checks: [toCheck(REQUEST_CHECK, faults), ...statusChecks], warnings: [] };
}

function requestFaults({ schemas }: RuntimeSession, contract: Contract, { request, values }: Evidence): Finding[] {
  if (!contract.request) return [];
  const baseUrl = toText(values.peek(BASE_URL_VARIABLE) ?? '').trim();
  return judgeSent(request, [baseUrl], createRouter([contract.request]), schemas)?.findings ?? [];
}
