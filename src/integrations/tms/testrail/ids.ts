import type { Result } from '../../../model/index.js';
import type { CasesOf } from '../cases.js';
import type { Say } from '../service.js';

const AT_THE_FRONT = /^\s*(?:C\d+(?:[\s,:_]+|$))+/;
const IN_A_NAME = new RegExp(`${AT_THE_FRONT.source}|\\[C\\d+(?:, *C\\d+)*\\]|[\\s_]C\\d+$`, 'g');

const idOf = (written: string): string | undefined => /^C?0*([1-9]\d{0,14})$/i.exec(written)?.[1];

function idsIn(name: string, pattern: RegExp): string[] {
  return (name.match(pattern)?.join().match(/C\d+/g) ?? []).flatMap((written) => idOf(written) ?? []);
}

/**
 * A test's ids come from `case:` and script comments, or else from its name. An id in front of an assertion's name
 * gets the result of that assertion alone.
 */
export function testRailCases(warn: Say): CasesOf {
  return (result) => {
    const given = (result.cases.testrail ?? result.cases.case ?? []).flatMap((written) => {
      if (!idOf(written)) warn(`"${written}" is no case id, so its test is sent without it.`);
      return idOf(written) ?? [];
    });
    const whole = new Set(given.length > 0 ? given : idsIn(result.name, IN_A_NAME));
    const ofChecks = result.checks.map(({ name }) => idsIn(name, AT_THE_FRONT));
    const parts = [...new Set(ofChecks.flat())]
      .filter((caseId) => !whole.has(caseId))
      .map((caseId) => ({ caseId, result: narrowed(result, (index) => ofChecks[index]?.includes(caseId)) }));
    if (whole.size > 0) return [...Array.from(whole, (caseId) => ({ caseId, result })), ...parts];

    // A failure that no assertion's case shows needs a case of its own.
    const isShown = result.verdict === 'passed' || parts.some((part) => part.result.verdict === result.verdict);
    return parts.length > 0 && isShown ? parts : [{ result }, ...parts];
  };
}

function narrowed(result: Result, isKept: (index: number) => unknown): Result {
  const checks = result.checks.filter((_, index) => isKept(index));
  if (result.verdict !== 'passed' && result.verdict !== 'failed') return { ...result, checks };
  const verdict = (['failed', 'passed'] as const).find((one) => checks.some(({ status }) => status === one));
  return { ...result, checks, verdict: verdict ?? 'skipped' };
}
