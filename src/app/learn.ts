import { resolve } from 'node:path';
import { type Host, InputError } from '../core/index.js';
import { type Journal, type RunLeftover, readJournal, whileLocked } from '../journal/index.js';
import type { Learned } from '../learn/index.js';
import { type RequestDrift, isVariation } from '../model/index.js';
import { LOCAL_REPORTERS, type RankedCause, rankedCausesOf } from '../report/index.js';
import { type LearnSettings, type TryHooks, learnInto } from './learn-tries.js';
import { openLearnedFile } from './learned-file.js';
import { openReporters } from './report.js';
import { type RunHooks, type RunOutcome, type RunSettings, runAndReport } from './run.js';

export interface LearnHooks extends RunHooks, TryHooks {
  /** Is called when the tries are over. */
  onLearned?(): void;
}

export interface LearnOutcome extends Pick<Learned, 'unanswered' | 'untidy' | 'stopped'> {
  /** As it was named. With `unanswered`, it was not written. */
  file: string;
  /** The `overrides` of the settings name the file, so a plain run uses it. */
  isListed: boolean;
  /** The keys of the operations whose requests the file changes. */
  repaired: string[];
  /** The operations that the earlier file had a repair for, and this one has not. */
  dropped: string[];
  /** The repairs that contradict the spec. */
  drift: RequestDrift[];
  /** These three are of the tries alone. */
  requests: number;
  durationMs: number;
  leftovers: RunLeftover[];
  /** The closing run, with the file. There is none after an interrupt. */
  run?: RunOutcome;
  /** How many operations answered 2xx without the file and with it, and how many the spec has. */
  reach?: Record<'before' | 'after' | 'total', number>;
  /** The causes in the closing run that need a person. Those that would unblock the most tests come first. */
  questions: RankedCause[];
  /** How many of its causes are server errors or drift. */
  providerCauses: number;
}

/** Finds the overrides that the server needs, writes them, and runs with them. */
export async function learnAndRun(
  apis: [LearnSettings, ...LearnSettings[]],
  host: Host,
  hooks: LearnHooks,
): Promise<LearnOutcome> {
  const startedAt = Date.now();
  const given = onlyApi(apis);
  const file = await openLearnedFile(given.out, given.overrides ?? [], host.cwd);
  const reversible = given.disposable ? given.reversible : true;
  const settings = { ...given, reversible, overrides: file.others } as LearnSettings & RunSettings;
  const reporters = closingReporters(settings);
  // The closing run must not be the one to find a wrong setting.
  await openReporters({ ...settings, reporters }, settings.reportDir, host);

  const dir = resolve(host.cwd, settings.reportDir);
  const { learned, ...costs } = await whileLocked([dir], () => learnInto(file, dir, settings, host, hooks));
  hooks.onLearned?.();
  const { repairs, reachedBefore, ...ending } = learned;
  const drift = [...repairs].flatMap(([operation, changes]) =>
    changes.flatMap(({ location, drift: kind, value }) => (kind ? { operation, location, kind, value } : [])),
  );
  const facts = {
    ...ending,
    ...costs,
    file: file.location,
    isListed: file.isListed,
    repaired: [...repairs.keys()],
    drift,
  };
  const outcome = { ...facts, durationMs: Date.now() - startedAt, questions: [], providerCauses: 0 };
  if (ending.stopped === 'interrupt' || ending.unanswered !== undefined) return outcome;

  const closing = {
    ...settings,
    overrides: [...file.others, file.location],
    reporters: [...reporters, ...(drift.length > 0 ? ['drift'] : [])],
  };
  // A reporter that the user has not asked for prints nothing.
  const mayPrint = reporters.some((name) => !['json', 'junit'].includes(name));
  const run = await runAndReport([closing], mayPrint ? host : { ...host, out: { write: () => true } }, hooks);
  return { ...outcome, run, ...review(readJournal([dir]), reachedBefore) };
}

function review(journal: Journal, before: number): Pick<LearnOutcome, 'reach' | 'questions' | 'providerCauses'> {
  const reached = new Set<string>();
  for (const result of journal.results()) {
    const { operation, reply } = result;
    if (operation && reply && reply.status < 300 && !isVariation(result)) reached.add(operation.key);
  }
  const causes = rankedCausesOf(journal);
  const questions = causes.filter((cause) => cause.class === 'needs-input');
  const reach = { before, after: reached.size, total: journal.suites[0]?.operations?.length ?? 0 };
  return { reach, questions, providerCauses: causes.length - questions.length };
}

function onlyApi(apis: [LearnSettings, ...LearnSettings[]]): LearnSettings {
  const [settings] = apis;
  if (apis.length > 1) {
    const hint = `Pass --api with one of: ${apis.map(({ apiName }) => apiName).join(', ')}.`;
    throw new InputError({ code: 'usage', message: 'waybill learn takes one API at a time', hint });
  }
  if (settings.spec === undefined) {
    const hint = 'Pass --spec FILE, or set "spec" in waybill.yaml.';
    throw new InputError({
      code: 'needs-spec',
      message: 'waybill learn repairs the requests that it makes from a spec',
      hint,
    });
  }
  return settings;
}

/** `learn` ends with a screen of its own. A destination gets the closing run only if `-r` itself names it. */
function closingReporters({ reporters, placeOf }: LearnSettings): string[] {
  const local = LOCAL_REPORTERS.map(([name]) => name);
  const wanted = placeOf('reporters') ? reporters.filter((name) => local.includes(name)) : reporters;
  return wanted.filter((name) => name !== 'cli');
}
