import { InputError, messageOf } from '../../core/index.js';
import type { Journal } from '../../journal/index.js';
import type { Result } from '../../model/index.js';
import { type Reporter, type ReporterContext, titleOf } from '../../report/index.js';
import { masker } from '../../secrets/index.js';
import { deliverResults } from './deliver.js';
import type { Destination } from './destination.js';

const BATCH_SIZE = 100;

/** A user's own test management system. */
export interface CustomDestination<Run = unknown>
  extends
    Pick<Destination<Run>, 'name' | 'send'>,
    Partial<Pick<Destination<Run>, 'target' | 'batchSize' | 'items' | 'describe' | 'complete' | 'links'>> {
  /** Masked in the journal, and in what its errors say. */
  secrets?: string[];
  /** Runs before any test is sent. What it throws stops the run. */
  check?(): void | Promise<void>;
  /** Creates the run, as plain JSON. With `mayExist`, an earlier attempt may have created it and lost the reply. */
  open?(journal: Journal, mayExist: boolean): Promise<Run>;
}

export async function prepareCustom(own: CustomDestination, context: ReporterContext): Promise<Reporter> {
  const { name, target = '', batchSize = BATCH_SIZE, secrets: given = [] } = own;
  if (typeof name !== 'string' || !name || typeof own.send !== 'function' || !(batchSize >= 1)) {
    const message = 'A destination needs a name and a send function, and its batchSize is at least 1.';
    throw new InputError({ code: 'bad-destination', message });
  }
  if (!context.dryRun) await own.check?.();

  const secrets = given.filter(Boolean);
  const masked = masker(secrets);
  const destination: Destination<unknown> = {
    name,
    target,
    batchSize,
    items: (journal) => own.items?.(journal) ?? journal.results(),
    describe: (result: Result) => own.describe?.(result) ?? `${result.verdict}: ${titleOf(result)}`,
    open: async (journal, mayExist) => (await own.open?.(journal, mayExist)) ?? journal.start.id,
    send: (run, batch) => own.send(run, batch),
    complete: own.complete?.bind(own),
    links: async (run) => (await own.links?.(run)) ?? [],
  };
  const host = { ...context.host, err: { write: (text: string) => context.host.err.write(masked(text)) } };
  return {
    secrets,
    async report(journal) {
      try {
        const { links, undelivered } = await deliverResults(destination, journal, { ...context, host });
        return { links, undelivered: undelivered && masked(undelivered) };
      } catch (error) {
        return { links: [], undelivered: masked(messageOf(error)) };
      }
    },
  };
}
