// The steps of `needs`. They go wherever the step that needs them goes.
import { claim } from '../../core/index.js';
import type { Condition, Step } from '../../model/index.js';
import { mustBeDone } from './message-queues.js';
import { titleOf } from './step-keys.js';
import type { PlacedStep } from './step-variables.js';

/** The steps in the order of a run, each after those that it needs. */
export function stepsOfPlaced(all: PlacedStep[]): Step[] {
  return all.flatMap(({ needed = [], step }) => [...needed.map((one) => one.step), step]);
}

export function addConditions(step: Step, conditions: Condition[]): void {
  const added = conditions.filter((one) => !step.after?.some((known) => known.step === one.step));
  if (added.length > 0) step.after = [...(step.after ?? []), ...added];
}

/** Gives the needed steps their keys, and has each step wait for the one before it. */
export function linkNeeded({ step: owner, needed = [] }: PlacedStep): void {
  const keys = new Set<string>();
  for (const { step, call } of needed) step.key = claim(keys, `${owner.key} › needs: ${titleOf(call)}`, ' #');
  // What undoes something is sent whatever happened.
  if (owner.role === 'teardown' || owner.role === 'cleanup') return;
  const sent = [...needed.map(({ step }) => step).filter(({ skip }) => !skip), owner];
  for (const [index, step] of sent.entries()) {
    const previous = sent[index - 1];
    if (previous) addConditions(step, [mustBeDone(previous)]);
  }
}

/** For a copy of a step, such as a probe, which needs all that the original does once more. */
export function withNeededOf<Copy extends PlacedStep>(original: PlacedStep, copy: Copy): Copy {
  const { after } = copy.step;
  const needed = original.needed?.map((one) => ({ ...one, step: { ...one.step, after, cases: undefined } }));
  const linked = { ...copy, needed };
  linkNeeded(linked);
  return linked;
}
