import { count, messageOf, print } from '../../core/index.js';
import type { Journal } from '../../journal/index.js';
import {
  type PrepareReporter,
  type Report,
  type Reporter,
  type ReporterContext,
  isShard,
  whyUnfinished,
} from '../../report/index.js';
import { sendInBatches } from './batches.js';
import type { Destination } from './destination.js';
import { type Say, sayAs } from './service.js';
import { openDelivery } from './state.js';

const REFUSALS_SHOWN = 20;

/** The reporter of a built-in destination. */
export function destinationReporter(
  name: string,
  options: string[],
  prepare: (context: ReporterContext, say: Say) => Promise<Reporter>,
): PrepareReporter {
  const prepareReporter: PrepareReporter = (context) => prepare(context, sayAs(name, context));
  return Object.assign(prepareReporter, { options, isDestination: true });
}

/** Sends what the destination does not have yet, completes the run once it is whole, and gives its links. */
export async function deliverResults<Run, Item extends { id: string }>(
  destination: Destination<Run, Item>,
  journal: Journal,
  context: ReporterContext,
): Promise<Report> {
  if (context.dryRun) return preview(destination, journal, context);
  const say = sayAs(destination.name, context);
  const { state, isResumed, sentTo, save } = await openDelivery(destination, journal, context);
  // Saved first, so that the next attempt knows to look for a run whose creation was never confirmed.
  if (!isResumed) await save();
  state.run ??= await destination.open(journal, isResumed);
  const run = state.run as Run;
  if (run === undefined) {
    say('there is nothing to send.');
    return {};
  }

  // When shards are merged, this state replaces that of one shard. So it takes over the ids that any shard has sent.
  const earlier = sentTo(run);
  const ids = earlier.size > 0 ? Array.from(destination.items(journal), ({ id }) => id) : [];
  state.sent = ids.filter((id) => earlier.has(id));
  const before = state.sent.length;
  await save();

  const whyPartial = partialBecause(journal);
  const refusals: string[] = [];
  try {
    await sendInBatches(without(earlier, destination.items(journal)), {
      batchSize: destination.batchSize,
      send: (batch) => destination.send(run, batch),
      async onStored(items) {
        state.sent.push(...items.map(({ id }) => id));
        await save();
      },
      onRefused(item, reason) {
        refusals.push(reason);
        if (refusals.length <= REFUSALS_SHOWN) say(`not stored: ${destination.describe(item)}: ${reason}`);
      },
    });
    if (destination.complete && !whyPartial && refusals.length === 0 && !state.completed) {
      await destination.complete(run);
      state.completed = true;
      await save();
    }
  } catch (error) {
    return { links: await destination.links(run), undelivered: messageOf(error) };
  }

  const aside = before > 0 ? ` (${before} had been sent before)` : '';
  // A run that waybill was not asked to complete may be closed already, or have no such state.
  const open = destination.complete ? '; the run stays open' : '';
  const runState = state.completed ? '; the run is complete' : open;
  say(`sent ${count(state.sent.length - before, 'result')}${aside}${runState}.${whyPartial ? ` ${whyPartial}` : ''}`);
  const undelivered =
    refusals.length > 0 ? `${count(refusals.length, 'result')} not stored: ${refusals[0]}` : undefined;
  return { links: await destination.links(run), undelivered };
}

async function preview<Run, Item extends { id: string }>(
  destination: Destination<Run, Item>,
  journal: Journal,
  context: ReporterContext,
): Promise<Report> {
  const { state, sentTo } = await openDelivery(destination, journal, context);
  const earlier = state.run === undefined ? new Set<string>() : sentTo(state.run);
  const lines = Array.from(without(earlier, destination.items(journal)), (item) => `  ${destination.describe(item)}`);
  const completes = destination.complete && !state.completed && !partialBecause(journal);
  const where = destination.target ? ` (${destination.target})` : '';
  const head = `${destination.name}${where} would get ${count(lines.length, 'result')}`;
  print(context.host.out, completes ? `${head}, and the run would be completed` : head);
  for (const line of lines) print(context.host.out, line);
  return {};
}

function* without<Item extends { id: string }>(ids: Set<string>, items: Iterable<Item>): Iterable<Item> {
  for (const item of items) if (!ids.has(item.id)) yield item;
}

function partialBecause(journal: Journal): string | undefined {
  const { shard } = journal.start;
  const unfinished = whyUnfinished(journal);
  if (unfinished !== undefined) return unfinished;
  return shard && isShard(journal) ? `This is only shard ${shard.index}/${shard.count}.` : undefined;
}
