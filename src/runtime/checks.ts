import type { Check, Finding, Written } from '../model/index.js';

export const REQUEST_CHECK = 'Request matches the spec';

export interface ChecksAndWarnings {
  checks: Check[];
  warnings: Finding[];
}

export function toCheck(name: string, findings: Finding[]): Check {
  return { name, status: findings.length > 0 ? 'failed' : 'passed', findings };
}

/** Points the findings of a check to the line of the overrides that asks for it. */
export function withLine(check: Check, writtenAt: Written['writtenAt']): Check {
  return writtenAt ? { ...check, findings: check.findings.map((finding) => ({ ...finding, writtenAt })) } : check;
}

export function hasFailed(checks: Check[]): boolean {
  return checks.some(({ status }) => status === 'failed');
}

export function scriptFinding(side: Finding['side'], error: unknown): Finding {
  return { side, part: 'script', expected: 'the script to finish', actual: String(error) };
}

/** The check that stands for all others when judging has thrown. */
export function cannotJudge(error: unknown): Check {
  return toCheck('The reply can be judged', [scriptFinding('provider', error)]);
}

/** Newman sends a request without the files that it cannot read, and only logs that. */
export function checkUnreadFiles(paths: string[]): Check {
  const actual = "one that cannot be read from Newman's working directory; set that with --working-dir";
  const findings = paths.map((path): Finding => ({
    side: 'request',
    part: 'body',
    expected: `the file ${path}`,
    actual,
  }));
  return toCheck('Its files were sent', findings);
}

/** A server is right to refuse a request that the spec forbids, so every failure after that is the request's fault. */
export function blameRequest(checks: Check[]): Check[] {
  return checks.map((check) => ({
    ...check,
    findings: check.findings.map((finding) => ({ ...finding, side: 'request' })),
  }));
}
