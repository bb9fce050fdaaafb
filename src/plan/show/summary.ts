// A plan in figures.
import { cached, count, printable } from '../../core/index.js';
import { type Skip, type Step, describeSkip, isHttp, operationOf } from '../../model/index.js';
import { guessedIn } from '../guesses.js';
import { UNSETTLED } from '../layout/index.js';
import { type Plan, stepsOf } from '../types.js';

const REASONS_SHOWN = 8;

/** All but `skipped` count only what is sent. */
export interface PlanSummary {
  /** `total` is how many the spec has. */
  operations: { sent: number; total: number };
  tests: number;
  /** The steps that prepare or undo, and are no tests. */
  otherSteps: number;
  /** Each is sent only if a record is left. */
  cleanups: number;
  writes: number;
  /** The most common first. The reasons of one safety rule count as one. */
  skipped: { reason: string; steps: number }[];
  /** `unsettled` of the values name a record that nothing in the spec makes. */
  guesses: { values: number; requests: number; unsettled: number };
}

export function summarise(plan: Plan, operationsInSpec: number): PlanSummary {
  const steps = stepsOf(plan);
  const sent = steps.filter(({ skip, role }) => !skip && role !== 'cleanup');
  const tests = sent.filter(({ role }) => role === 'test');
  const guesses = sent.map((step) => guessedIn(step).guesses ?? []).filter((places) => places.length > 0);
  const sources = sent.filter(isHttp).flatMap((step) => step.sources);
  return {
    operations: { sent: new Set(sent.flatMap((step) => operationOf(step) ?? [])).size, total: operationsInSpec },
    tests: tests.length,
    otherSteps: sent.length - tests.length,
    cleanups: steps.filter(({ skip, role }) => !skip && role === 'cleanup').length,
    writes: sent.filter(({ writes }) => writes).length,
    skipped: reasonsOf(steps),
    guesses: {
      values: guesses.flat().length,
      requests: guesses.length,
      unsettled: sources.filter(({ rule }) => rule === UNSETTLED).length,
    },
  };
}

function reasonsOf(steps: Step[]): PlanSummary['skipped'] {
  const alike = new Map<string, string[]>();
  for (const { skip } of steps) if (skip) cached(alike, groupOf(skip), () => []).push(reasonOf(skip));
  const groups = [...alike.values()].map((reasons) => {
    const [first = '', ...others] = new Set(reasons);
    return { reason: others.length > 0 ? `${first}, and the like` : first, steps: reasons.length };
  });
  return groups.toSorted((one, other) => other.steps - one.steps);
}

function groupOf(skip: Skip): string {
  return 'hazard' in skip ? skip.hazard.rule : reasonOf(skip);
}

function reasonOf(skip: Skip): string {
  if ('hazard' in skip) return skip.hazard.reason;
  return skip.kind === 'missing-value' ? 'it needs a value from a step that is skipped' : describeSkip(skip);
}

export function summaryLines(summary: PlanSummary): string[] {
  const { operations, tests, otherSteps, cleanups, writes, skipped, guesses } = summary;
  const total = (reasons: PlanSummary['skipped']): number => reasons.reduce((sum, { steps }) => sum + steps, 0);
  const others = total(skipped.slice(REASONS_SHOWN));
  const reasons = [
    ...skipped.slice(0, REASONS_SHOWN),
    ...(others > 0 ? [{ reason: 'other reasons', steps: others }] : []),
  ];
  const row = (name: string, ...facts: (string | false)[]): string =>
    name.padEnd(12) + facts.filter(Boolean).join(', ');
  return [
    ...(operations.total > 0 ? [row('Operations', `${operations.sent} of ${operations.total} are sent`)] : []),
    row('Tests', String(tests), otherSteps > 0 && `and ${count(otherSteps, 'step')} to set up or tear down`),
    row('Writes', String(writes), cleanups > 0 && `and ${count(cleanups, 'clean-up')} for records that are left`),
    row(
      'Guessed',
      `${count(guesses.values, 'value')} in ${count(guesses.requests, 'request')}`,
      guesses.unsettled > 0 &&
        `among them ${count(guesses.unsettled, 'id')} that nothing in the spec makes [${UNSETTLED}]`,
    ),
    row('Skipped', String(total(skipped))),
    ...reasons.map(({ reason, steps }) => `${String(steps).padStart(10)}  ${printable(reason)}`),
  ];
}
