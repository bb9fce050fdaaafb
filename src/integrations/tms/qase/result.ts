import { shorten } from '../../../core/index.js';
import type { LocatedCheck, Result } from '../../../model/index.js';
import { describeFinding, explain, sourceOf } from '../../../report/index.js';
import { POSITIVE_NUMBER } from '../options.js';
import { isWrong, markdownBlock, oneLine, remarksOf } from '../text.js';
import type { QaseSettings } from './settings.js';

export const MAX_TITLE = 255;
const MAX_COMMENT = 4000;
const MAX_DETAILS = 16_000;

export function statusOf({ verdict }: Result, { statusMapping }: QaseSettings): string {
  const status = verdict === 'errored' ? 'invalid' : verdict;
  return statusMapping.get(status) ?? status;
}

/** The test's cases in this project. A malformed id is left out, since Qase would refuse the whole batch for it. */
export function caseIdsOf({ cases }: Result, { project }: QaseSettings): { ids: number[]; unusable: string[] } {
  const own = Object.entries(cases).find(([key]) => key.toLowerCase() === `qase ${project}`.toLowerCase())?.[1];
  const ids = new Set<number>();
  const unusable: string[] = [];
  for (const written of own ?? cases.qase ?? cases.case ?? []) {
    const id = written.replace(new RegExp(`^${project}-`, 'i'), '');
    if (POSITIVE_NUMBER.test(id)) ids.add(Number(id));
    else unusable.push(written);
  }
  return { ids: [...ids], unusable };
}

/** A result as version 2 of Qase's API takes it. */
export function toQaseResult(
  result: Result,
  settings: QaseSettings,
  extra: { runStart?: number; hash?: string },
): object {
  const { id, startedAt, durationMs, parameters, lane } = result;
  const { ids } = caseIdsOf(result, settings);
  const status = statusOf(result, settings);
  const title = titled(result.name) || 'Untitled';
  const suites = [settings.rootSuite ?? '', result.suite, ...result.folders].map(titled).filter(Boolean);
  const slugs = [...suites, title].map((name) => name.toLowerCase().replace(/\s+/g, '_'));
  // Qase refuses a time before the start of its run.
  const isTimed = extra.runStart !== undefined && startedAt >= extra.runStart;

  return {
    id,
    title,
    signature: [...(ids.length > 0 ? [ids.join('-')] : []), ...slugs].join('::'),
    testops_ids: ids.length > 0 ? ids : undefined,
    relations: { suite: { data: suites.map((name) => ({ title: name })) } },
    execution: {
      status,
      start_time: isTimed ? startedAt / 1000 : null,
      end_time: isTimed ? (startedAt + durationMs) / 1000 : null,
      duration: Math.round(durationMs),
      stacktrace: isWrong(result) ? shorten(explain(result).join('\n'), MAX_DETAILS) : undefined,
      thread: lane === undefined ? undefined : `lane ${lane}`,
    },
    message: comment(remarksOf(result)),
    defect: settings.defect && status === 'failed',
    params: parameters,
    attachments: extra.hash === undefined ? undefined : [extra.hash],
    steps: result.checks.map(toStep),
  };
}

function toStep({ name, status, findings }: LocatedCheck): object {
  const places = findings.map((finding) =>
    [describeFinding(finding, name), sourceOf(finding)].filter(Boolean).join(' at '),
  );
  return { data: { action: titled(name) || 'Check' }, execution: { status, comment: comment(places) } };
}

function titled(name: string): string {
  return oneLine(name, MAX_TITLE);
}

function comment(lines: string[]): string | undefined {
  return markdownBlock(lines.filter(Boolean), MAX_COMMENT) || undefined;
}
