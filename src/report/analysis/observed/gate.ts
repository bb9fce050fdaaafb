import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { InputError } from '../../../core/index.js';
import type { Loss, ObservedReview } from '../observed-review.js';
import { outageOf } from '../outage.js';
import type { ReviewedJournal } from '../review.js';
import { withFailedChecks } from './checks.js';
import { compare } from './compare.js';
import { entryKey } from '../gate-file.js';
import { type ObservedFile, type ObservedTest, type ObservedTests, readObserved, writeObserved } from './file.js';
import { missingTests } from './missing.js';
import { followRenames } from './renames.js';

export interface ObservedSettings {
  observed?: string;
  updateObserved?: boolean;
  shard?: string;
}

/** Checks the settings and reads the file. The result applies it to a journal, and updates it if that is asked for. */
export async function openObserved(
  { observed: file, updateObserved, shard }: ObservedSettings,
  cwd: string,
): Promise<(journal: ReviewedJournal) => Promise<ReviewedJournal>> {
  if (file === undefined) refuse('--update-observed needs a file to write.', 'Add --observed waybill-observed.json.');
  if (updateObserved && shard !== undefined && shard !== '1/1') {
    const hint = 'Update it from all of them: waybill report DIR… --observed FILE --update-observed';
    refuse("Shards would overwrite each other's --observed file.", hint);
  }
  const exists = existsSync(resolve(cwd, file));
  const written = exists ? await readObserved(file, cwd) : undefined;
  if (!written && !updateObserved) {
    const message = exists ? 'The file is empty.' : 'There is no such file.';
    const hint = 'Run once with --update-observed to write it.';
    throw new InputError({ code: 'observed-missing', message, place: { file }, hint });
  }
  const { tests, groups }: ObservedFile = written ?? { tests: new Map(), groups: new Map() };

  return async (journal) => {
    const stored = { tests: followRenames(tests, journal), groups };
    const { entries, checks, losses, ...figures } = compare(journal, stored.tests);
    const missing = missingTests(journal, stored);
    const lostTests = [...missing].map(([id, reason]) => lossOf(stored.tests.get(id) as ObservedTest, reason));
    const review: ObservedReview = { file, losses: [...lostTests, ...losses], ...figures };
    if (updateObserved) {
      const kept = [...stored.tests].filter(([id]) => !missing.has(id));
      const next = { tests: new Map([...kept, ...entries]), groups: new Map([...stored.groups, ...groupsOf(journal)]) };
      review.notUpdated = outageOf(journal) ?? (await tryWriting(file, cwd, next));
      if (!review.notUpdated) return { ...journal, observed: { ...review, updated: true } };
    }
    review.otherSuites = missing.size > 0 ? undefined : otherSuitesOf(stored.tests, journal);
    return { ...withFailedChecks(journal, checks), observed: review };
  };
}

function refuse(message: string, hint: string): never {
  throw new InputError({ code: 'observed-usage', message, hint });
}

function lossOf({ suite, key, placeOf }: ObservedTest, reason: string): Loss {
  return { suite, test: key, kind: 'test', reason, place: placeOf?.() };
}

function groupsOf({ suites }: ReviewedJournal): [suite: string, group: string][] {
  return suites.flatMap(({ name, selection }) => (selection?.group ? [[name, selection.group]] : []));
}

/** Gives the reason for a failure. It throws none, so that the reports are still written. */
async function tryWriting(file: string, cwd: string, content: ObservedFile): Promise<string | undefined> {
  try {
    await writeObserved(file, cwd, content);
    return undefined;
  } catch (error) {
    return `it cannot be written (${(error as NodeJS.ErrnoException).code})`;
  }
}

/** A suite is named after its spec's title, so a new title would otherwise switch the gate off. */
function otherSuitesOf(stored: ObservedTests, { suites }: ReviewedJournal): string[] | undefined {
  const named = [...new Set(Array.from(stored.values(), ({ suite }) => suite))];
  const isAccountedFor = suites.some(
    ({ name, selection }) => !selection || selection.isPicked || named.some((one) => entryKey(one) === entryKey(name)),
  );
  return named.length > 0 && !isAccountedFor ? named : undefined;
}
