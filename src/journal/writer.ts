import { randomUUID } from 'node:crypto';
import { appendFileSync, mkdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import manifest from '#package' with { type: 'json' };
import { InputError, claimTitle } from '../core/index.js';
import type { Result } from '../model/index.js';
import { entryToLine, rewriteResults } from './file.js';
import { type Exchange, createRedactor } from './redact.js';
import { type Entry, JOURNAL_FILE, type RunEnd, type RunStart, type Suite } from './types.js';

export interface JournalWriter {
  addSecret(secret: string): void;
  /** From now on, masks the credentials of an exchange that is not itself a result, such as a token request. */
  learn(exchange: Exchange): void;
  suite(suite: Omit<Suite, 'type'>): void;
  /** Gives the result as it was written. */
  result(result: Result): Result;
  redactLeftovers(leftovers: RunEnd['leftovers']): RunEnd['leftovers'];
  end(end: Pick<RunEnd, 'stopped' | 'leftovers'>): void;
}

/** Starts a journal in place of the folder's old one. Each entry is on disk when its call returns. */
export function createJournal(dir: string, options: { secrets: string[]; shard?: RunStart['shard'] }): JournalWriter {
  const file = join(dir, JOURNAL_FILE);
  const append = (entry: Entry): void => appendFileSync(file, entryToLine(entry));

  // A value may turn out to be a secret only when it is sent as one. By then the reply that gave it has been written,
  // so the journal is stale and must be redacted again.
  let written = 0;
  let writtenAtLastPass = 0;
  let isStale = false;
  const redactor = createRedactor(options.secrets, () => {
    isStale = written > 0;
  });
  function redactAgain(): void {
    rewriteResults(file, (result) => ({ ...redactor.result(result), suite: result.suite }));
    writtenAtLastPass = written;
    isStale = false;
  }

  // A suite keeps the name that it was written under, whatever becomes a secret later.
  const suiteNames = new Map<string, string>();
  const nameOf = (suite: string): string => suiteNames.get(suite) ?? redactor.labels(suite);
  const redactLeftovers = (leftovers: RunEnd['leftovers']): RunEnd['leftovers'] =>
    leftovers.flatMap((record) => redactor.leftovers([record]).map((it) => ({ ...it, suite: nameOf(record.suite) })));

  try {
    mkdirSync(dir, { recursive: true });
    rmSync(file, { force: true });
    append({ type: 'start', id: randomUUID(), startedAt: Date.now(), waybill: manifest.version, shard: options.shard });
  } catch (error) {
    throw new InputError({
      code: 'report-dir-unwritable',
      message: `The journal cannot be written here (${(error as NodeJS.ErrnoException).code}).`,
      place: { file: dir },
      hint: 'Give --report-dir a folder that you may write to.',
    });
  }

  return {
    addSecret: redactor.add,
    learn: redactor.learn,
    redactLeftovers,
    suite({ fingerprint, baseUrl, spec, ...rest }) {
      const labels = redactor.labels(rest);
      const name = claimTitle(new Set(suiteNames.values()), labels.name);
      suiteNames.set(rest.name, name);
      append({
        type: 'suite',
        name,
        fingerprint,
        baseUrl: baseUrl && redactor.text(baseUrl),
        spec: spec && { file: redactor.text(spec.file), version: redactor.labels(spec.version) },
        operations: labels.operations,
        // Not redacted: it holds no secret, and a mask in a link or a version would send the verdict astray.
        pact: rest.pact,
      });
    },
    result(plain) {
      const result = { ...redactor.result(plain), suite: nameOf(plain.suite) };
      append(result);
      written += 1;
      // Only when the journal has doubled, since a run may send a new secret with each request.
      if (isStale && written >= 2 * writtenAtLastPass) redactAgain();
      return result;
    },
    end({ stopped, leftovers }) {
      if (isStale) redactAgain();
      append({ type: 'end', endedAt: Date.now(), stopped, leftovers: redactLeftovers(leftovers) });
    },
  };
}
