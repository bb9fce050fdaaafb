// Steps that are sent only if earlier ones went a certain way.
import type { Condition } from '../../model/index.js';
import { isPassing, isRefusal, isSuccess } from '../reply/index.js';
import { type State, type StepOutcome, currentScope } from '../state.js';

interface UnmetCondition {
  otherwise: Condition['otherwise'];
  reason: string;
  /** The name of the step that is the root cause. */
  root: string;
}

const NEGATIONS = {
  passed: 'did not pass',
  done: 'did not pass',
  accepted: 'was not accepted',
  refused: 'was not refused',
};
const PRECEDENCE = ['idle', 'block', 'skip'];

export function toStepOutcome(key: string, name: string, passed: boolean, status = 0, done = false): StepOutcome {
  const was = { passed, done: passed || done, accepted: isSuccess(status), refused: isRefusal(status) };
  return { key, step: name, was };
}

/** Whether the server has carried a request out, or has refused one that it was meant to. `passing` are its statuses. */
export function isDone(passing: string[], status = 0): boolean {
  // A redirect that nobody expects may lead to a login page.
  if (isPassing(status, [...passing, '2XX'])) return true;
  const expectsRefusal = passing.every((pattern) => pattern.startsWith('4'));
  return expectsRefusal && isPassing(status, ['4XX']);
}

/** A skip does not replace the outcome of a time when the step was sent. */
export function keepOutcome(state: State, outcome: StepOutcome): void {
  const scope = currentScope(state);
  const earlier = scope.outcomes.find(({ key }) => key === outcome.key);
  if (outcome.skipReason !== undefined && earlier?.was) return;
  scope.outcomes = [...scope.outcomes.filter((other) => other !== earlier), outcome];
}

export function findOutcome({ folder, shared }: State, key: string | undefined): StepOutcome | undefined {
  return [...folder.outcomes, ...shared.outcomes].find((one) => one.key === key);
}

export function findUnmet(conditions: Condition[], state: State): UnmetCondition | undefined {
  const unmet = conditions.flatMap(({ step: key, was, otherwise }): UnmetCondition[] => {
    const outcome = findOutcome(state, key);
    if (!outcome) return [{ otherwise, root: key, reason: `"${key}" did not run` }];
    if (outcome.was?.[was]) return [];
    const { step: root, skipReason } = outcome;
    if (skipReason === undefined) return [{ otherwise, root, reason: `"${root}" ${NEGATIONS[was]}` }];
    return [
      { otherwise: otherwise === 'idle' ? 'idle' : 'skip', root, reason: `"${root}" was skipped: ${skipReason}` },
    ];
  });
  return unmet.sort((one, other) => PRECEDENCE.indexOf(one.otherwise) - PRECEDENCE.indexOf(other.otherwise))[0];
}
