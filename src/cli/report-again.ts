import { type Extras, type Outcome, type ReportFolder, type ReportSettings, reportAgain } from '../app/index.js';
import type { Values } from '../config/index.js';
import type { Host } from '../core/index.js';
import { type PactVerdict, prepareVerdicts, verdictOptions } from '../integrations/pact/index.js';
import type { Journal } from '../journal/index.js';

interface ReportRequest extends Pick<Extras, 'destinations' | 'dryRun'> {
  dirs: string[];
  /** The folder to report into, if it is not the first of `dirs`. */
  into?: string;
}

export interface ReportOutcome extends Outcome {
  /** With `publish`, one for each pact. */
  pacts: PactVerdict[];
}

/** The work of the `report` command and of the library's `report`: the reports first, then any verdicts on pacts. */
export function reportAndPublish(
  request: ReportRequest,
  settings: ReportSettings & Values<typeof verdictOptions>,
  host: Host,
): Promise<ReportOutcome> {
  const prepare = (journal: Journal, folder?: ReportFolder): ReturnType<typeof prepareVerdicts> =>
    prepareVerdicts(journal, folder, settings, host);
  return reportAgain({ ...request, prepareVerdicts: settings.publish ? prepare : undefined }, settings, host);
}
