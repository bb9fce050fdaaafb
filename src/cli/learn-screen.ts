// The one screen that `waybill learn` ends with.
import { basename } from 'node:path';
import type { LearnOutcome, RunOutcome } from '../app/index.js';
import { shortPath } from '../config/index.js';
import { type Host, count, shellWord, shorten } from '../core/index.js';
import {
  type RankedCause,
  describeGuesses,
  describeLeftover,
  describeRequestDrift,
  formatDuration,
} from '../report/index.js';

const MOST_DRIFT = 4;
const MOST_QUESTIONS = 7;
const MOST_LEFTOVERS = 3;
const USUAL_WIDTH = 120;
const LEAST_WIDTH = 80;

export function learnScreen(outcome: LearnOutcome, host: Host): string[] {
  const { run } = outcome;
  const dir = shortPath(run?.reportDir ?? '', host.cwd);
  const width = Math.max(host.out.columns ?? USUAL_WIDTH, LEAST_WIDTH);
  const fitted = (lines: string[]): string[] => lines.map((line) => shorten(line, width));
  const parts = [
    headLines(outcome),
    fitted(driftLines(outcome, dir)),
    fitted(questionLines(outcome.questions)),
    leftoverLines(outcome),
    run ? closingLines(outcome, run, dir) : [],
  ];
  return parts.filter((lines) => lines.length > 0).flatMap((lines) => ['', ...lines]);
}

function firstOf<Item>(items: Item[], most: number, linesOf: (item: Item, index: number) => string[]): string[] {
  const rest = items.length > most ? [`… and ${items.length - most} more`] : [];
  return [...items.slice(0, most).flatMap(linesOf), ...rest];
}

function headLines({ file, repaired, dropped, requests, durationMs, reach, stopped, untidy }: LearnOutcome): string[] {
  const lines = [
    `Wrote ${file}: repairs for ${count(repaired.length, 'operation')}, found with ${count(requests, 'request')} in ${formatDuration(durationMs)}.`,
  ];
  if (stopped === 'budget') lines.push('It stopped at --learn-budget. Run it again with a larger one to go on.');
  if (stopped === 'interrupt') lines.push('It was interrupted. Run it again to go on.');
  if (dropped.length > 0) lines.push(`Dropped the earlier repairs of: ${shorten(dropped.join(', '), USUAL_WIDTH)}`);
  if (untidy.length > 0) lines.push(`Left out, as the run could not remove their records: ${untidy.join(', ')}`);
  if (reach) lines.push(`Operations that answer 2xx: ${reach.before} before, ${reach.after} now, of ${reach.total}.`);
  return lines;
}

function driftLines({ drift, run }: LearnOutcome, dir: string): string[] {
  if (drift.length === 0) return [];
  const overlay = run?.files.find((file) => file.includes('drift.overlay'));
  const heading = `Drift: the server and the spec disagree on ${count(drift.length, 'request value')}`;
  return [
    overlay ? `${heading}. See ${dir}/${basename(overlay)}` : heading,
    ...firstOf(drift, MOST_DRIFT, (one) => [`✗ ${one.operation} ${describeRequestDrift(one)}`]),
  ];
}

function questionLines(questions: RankedCause[]): string[] {
  if (questions.length === 0) return [];
  const linesOf = (cause: RankedCause, index: number): string[] => [
    `${index + 1}) ${cause.exchange || cause.title}  (${count(cause.tests.length + cause.blocked, 'test')})`,
    `   ${questionOf(cause)}`,
    ...(cause.message ? [`   The server said: ${cause.message}`] : []),
  ];
  return ['Questions for you, by the tests that each would unblock:', ...firstOf(questions, MOST_QUESTIONS, linesOf)];
}

function questionOf({ actor, finding, guesses }: RankedCause): string {
  const status = finding?.part === 'status' ? finding.actual : undefined;
  if (actor && (status === '401' || finding?.breach)) return `May ${actor} do this? See \`actors\` in the overrides.`;
  if (status === '401') return 'Which credentials does it take? Pass them with --auth or --header.';
  const [first] = guesses;
  if (status === '403' && !first?.isNamed) return 'Which permission or server setting allows it?';
  if (first) return `What belongs in place of ${describeGuesses(guesses, 2)}?`;
  return 'What must be on the server first? A `setup` step can put it there.';
}

function leftoverLines({ leftovers, run }: LearnOutcome): string[] {
  const all = [...leftovers, ...(run?.leftovers ?? [])];
  // Each round has made the same writes.
  const writes = new Map(all.filter(({ kind }) => kind === 'write').map((one) => [one.step, one]));
  const records = all.filter(({ kind }) => kind !== 'write');
  return [
    ...firstOf(records, MOST_LEFTOVERS, (one) => [`Not undone: ${describeLeftover(one)}`]),
    ...firstOf([...writes.values()], MOST_LEFTOVERS, (one) => [`Not undone, in each round: ${describeLeftover(one)}`]),
  ];
}

function closingLines(
  { file, isListed, leftovers, providerCauses }: LearnOutcome,
  run: RunOutcome,
  dir: string,
): string[] {
  const flag = isListed ? '' : ` --overrides ${shellWord(file)}`;
  const isUntidy = [...leftovers, ...(run.leftovers ?? [])].some(({ removable }) => removable);
  const provider = providerCauses > 0 ? `; the provider has ${count(providerCauses, 'cause')} to mend` : '';
  const gate =
    run.status === 'passed'
      ? `waybill run${flag}`
      : `waybill run${flag}${run.baseline ? '' : ' --baseline waybill-baseline.json'} --update-baseline`;
  return [
    `A run with this file: ${run.summary[0]}${provider}.`,
    ...(run.status === 'passed' ? [] : [`To see every failure: waybill report ${shellWord(dir)}`]),
    ...(isUntidy ? [`To remove what is left: waybill cleanup ${shellWord(dir)}`] : []),
    `Next: review ${file}, then: ${gate}`,
  ];
}
