import { ServiceError } from '../../../core/index.js';
import { isBadRequest } from '../batches.js';
import type { CaseResult } from '../cases.js';
import type { Refusals } from '../destination.js';
import type { Say } from '../service.js';
import { attachmentForm, markdownBlock } from '../text.js';
import type { TestRailApi } from './api.js';
import type { Matches } from './cases.js';
import { type TestRailRun, casesInRun, selectCases } from './runs.js';
import type { TestRailSettings } from './settings.js';

const MAX_COMMENT = 8000;
const ATTACHMENT_FAILURES = 3;
const MARK = /waybill result ([\da-f]{16})/g;

interface StoredResult {
  id: number;
  comment?: string | null;
  attachment_ids?: unknown[];
}

export type Upload = (batch: CaseResult[]) => Promise<Refusals>;

/** Puts the matched cases into the run, and gives the function that uploads results to it. */
export async function openUpload(
  api: TestRailApi,
  settings: TestRailSettings,
  runId: number,
  matches: Matches,
  say: Say,
): Promise<Upload> {
  /** The results that TestRail has, by the item id at the end of their comments. */
  const stored = new Map<string, StoredResult>();
  async function readBack(): Promise<void> {
    for (const result of await api.list<StoredResult>(`get_results_for_run/${runId}`, 'results')) {
      const mark = [...(result.comment ?? '').matchAll(MARK)].at(-1)?.[1];
      if (mark) stored.set(mark, result);
    }
  }
  await readBack();
  const run = await api.get<TestRailRun>(`get_run/${runId}`);
  const inRun = await addCasesToRun(api, run, [...matches.caseIds.values()], say);
  const isNew = ({ id }: CaseResult): boolean => !stored.has(id);

  async function post(items: CaseResult[]): Promise<void> {
    if (run.is_completed) throw new Error(`The run ${runId} in TestRail is closed.`);
    const toResults = (): object[] => items.filter(isNew).map((item) => toResult(item, matches, settings));
    const body = { results: toResults() };
    const path = `add_results_for_cases/${runId}`;
    const reply = await api.post<StoredResult[] | true>(path, body, {
      async recover() {
        await readBack();
        // Only what is still missing is sent again.
        body.results = toResults();
        return body.results.length === 0 || undefined;
      },
    });
    if (reply === true) return;
    if (!Array.isArray(reply) || reply.length !== body.results.length) {
      throw new ServiceError(`TestRail did not confirm each result of ${path}`, 200);
    }
    items.filter(isNew).forEach(({ id }, index) => stored.set(id, reply[index] as StoredResult));
  }

  let attaches = settings.attachments;
  let failures = 0;
  async function attach({ id, attachments }: CaseResult): Promise<void> {
    for (const attachment of attachments) {
      if (!attaches) return;
      const body = attachmentForm('attachment', [attachment]);
      await api.post(`add_attachment_to_result/${stored.get(id)?.id}`, body).catch((error: ServiceError) => {
        // After a lost reply the file may be there, so it is not sent again.
        failures += 1;
        attaches = error.isTransient && failures < ATTACHMENT_FAILURES;
        say(`${attaches ? 'an attachment may be missing' : 'results go on without attachments'} (${error.message})`);
      });
    }
  }

  return async (batch) => {
    const refusals: Refusals = new Map();
    for (const { id } of batch.filter(isNew)) {
      const caseId = matches.caseIds.get(id);
      if (caseId === undefined) refusals.set(id, matches.refusals.get(id) ?? '');
      else if (!inRun.has(caseId) && !run.is_completed) refusals.set(id, `the run has no case C${caseId}`);
    }
    const fresh = batch.filter((item) => isNew(item) && !refusals.has(item.id));
    const lackingAttachments = batch.filter(({ id }) => stored.get(id)?.attachment_ids?.length === 0);
    if (fresh.length > 0) await post(fresh);
    for (const item of [...lackingAttachments, ...fresh]) await attach(item);
    return refusals;
  };
}

/** Gives the cases that the run has afterwards. A result for any other case would fail its whole batch. */
async function addCasesToRun(api: TestRailApi, run: TestRailRun, wanted: number[], say: Say): Promise<Set<number>> {
  const present = await casesInRun(api, run.id);
  if (run.include_all || run.is_completed || wanted.every((id) => present.has(id))) return present;
  try {
    await selectCases(api, run, [...new Set([...present, ...wanted])]);
  } catch (error) {
    if (!isBadRequest(error) && (error as ServiceError).status !== 403) throw error;
    say(`no case could be added to the run (${(error as Error).message})`);
  }
  return casesInRun(api, run.id);
}

function toResult(
  { id, verdict, durationMs, lines }: CaseResult,
  { caseIds }: Matches,
  settings: TestRailSettings,
): object {
  const seconds = Math.max(1, Math.round(durationMs / 1000));
  // Newer versions take text as HTML, and older ones would show an entity as it is written.
  const harmless = lines.map((line) => line.replace(/<(?=[a-z/!?])/gi, '‹'));
  return {
    elapsed: durationMs > 0 ? `${seconds}s` : undefined,
    ...settings.resultFields,
    case_id: caseIds.get(id),
    status_id: settings.statuses[verdict],
    comment: `${markdownBlock(harmless, MAX_COMMENT)}\n\nwaybill result ${id}`,
  };
}
