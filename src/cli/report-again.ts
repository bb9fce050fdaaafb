import { type Extras, type Outcome, type ReportSettings, reportAgain } from '../app/index.js';
import type { Values } from '../config/index.js';
import type { Host } from '../core/index.js';
import { type PactVerdict, prepareVerdicts, verdictOptions } from '../integrations/pact/index.js';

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
export async function reportAndPublish(
  { dirs, into, destinations, dryRun }: ReportRequest,
  settings: ReportSettings & Values<typeof verdictOptions>,
  host: Host,
): Promise<ReportOutcome> {
  const publishVerdicts = settings.publish ? await prepareVerdicts(dirs, { ...settings, dryRun }, host) : undefined;
  const extras = { destinations, dryRun, publishesVerdicts: settings.publish };
  const outcome = await reportAgain(dirs, settings, host, into, extras);
  return { ...outcome, pacts: (await publishVerdicts?.()) ?? [] };
}
