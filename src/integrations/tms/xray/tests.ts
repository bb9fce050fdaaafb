import { shorten } from '../../../core/index.js';
import type { CaseResult, CasesOf } from '../cases.js';
import type { Say } from '../service.js';
import type { XraySettings } from './settings.js';

const MAX_COMMENT = 16_000;

/** A bare number is an issue of the project. */
export function xrayCases({ project }: XraySettings, warn: Say): CasesOf {
  return (result) => {
    const keys = (result.cases.xray ?? result.cases.case ?? []).flatMap((written) => {
      const [, prefix = project, number] = /^(?:([a-z]\w*)-)?0*([1-9]\d*)$/i.exec(written) ?? [];
      if (!number) warn(`"${written}" is no issue key, so its test is sent without it.`);
      return number ? `${prefix.toUpperCase()}-${number}` : [];
    });
    return keys.length > 0 ? Array.from(new Set(keys), (caseId) => ({ caseId, result })) : [{ result }];
  };
}

/** With an offset and without milliseconds, as in Xray's samples. */
export function timeOf(ms: number): string {
  return `${new Date(ms).toISOString().slice(0, 19)}+00:00`;
}

/** An entry of `tests` in an import. */
export function toTest(item: CaseResult, { isCloud, project, statuses, attachments: attach }: XraySettings): object {
  const { caseId, title, identity, verdict, startedAt, endedAt, lines, attachments } = item;
  const type = { [isCloud ? 'type' : 'testType']: 'Generic' };
  // Jira's wiki markup treats everything as plain text up to the next {noformat}, so the text must hold none.
  const comment = shorten(lines.join('\n').replace(/\{(?=noformat)/gi, '{ '), MAX_COMMENT);
  const evidence = (attach ? attachments : []).map(({ name, text }) => ({
    data: Buffer.from(text).toString('base64'),
    filename: name,
    contentType: 'text/plain',
  }));
  return {
    // `testInfo` would rewrite a Test that somebody wrote by hand.
    ...(caseId
      ? { testKey: caseId }
      : { testInfo: { projectKey: project, summary: title, ...type, definition: identity } }),
    status: statuses[verdict],
    start: timeOf(startedAt),
    finish: timeOf(endedAt),
    comment: `{noformat}\n${comment}\n{noformat}`,
    evidence: evidence.length > 0 ? evidence : undefined,
  };
}
