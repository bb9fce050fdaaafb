import { type Host, print } from '../core/index.js';
import { ReportFolderError } from '../journal/index.js';
import { describeLeftover } from '../report/index.js';
import type { LiveRun } from '../run/index.js';

/** For a run that ends without its reports, which would have named them. */
export function printLeftovers(live: Pick<LiveRun, 'leftovers'> | undefined, host: Host): void {
  for (const leftover of live?.leftovers() ?? []) print(host.err, `Not undone: ${describeLeftover(leftover)}`);
}

/** Throws the error on. If it has cost the run its reports, the leftovers are printed first. */
export function failWithLeftovers(error: unknown, live: Pick<LiveRun, 'leftovers'> | undefined, host: Host): never {
  if (error instanceof ReportFolderError) printLeftovers(live, host);
  throw error;
}
