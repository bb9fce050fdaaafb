// Which values of a request waybill guessed: made up, or taken from the spec's examples.
import { isObject, leavesOf, variablesIn } from '../core/index.js';
import {
  type FieldLocation,
  type PlannedRequest,
  type Step,
  type StepManifest,
  type ValueSource,
  formatLocation,
  operationOf,
  sendsRequest,
} from '../model/index.js';
import { overlaps, valueIn } from './request/index.js';

/** The rules whose value is the user's, or one that the server has given or taken. Any other rule guesses. */
const CERTAIN_RULES = ['override', 'version', 'same-parent'];

type Guessed = Pick<StepManifest, 'guesses' | 'standIns' | 'readsOwnRecord'>;

/** What a failure of the step is judged by, to tell whose it is. */
export function guessedIn(step: Step): Guessed {
  if (!sendsRequest(step) || step.skip) return {};
  // Without an operation, the user wrote the whole request.
  if (operationOf(step) === undefined) return { guesses: [] };
  const { request, sources, fresh = {}, fallbacks = {} } = step;

  function isGuess(field: FieldLocation): boolean {
    const own = sources.filter(({ location }) => overlaps(field, location));
    if (own.length > 0) return !own.some(isCertain);
    return variablesIn(valueIn(request, field)).every((name) => Object.hasOwn(fresh, name));
  }

  const standIns = sources.flatMap(({ place, variable, step: maker }) =>
    variable && maker && Object.hasOwn(fallbacks, variable) ? [{ place, variable, step: maker }] : [],
  );
  return {
    guesses: fieldsOf(request).filter(isGuess).map(formatLocation),
    standIns: standIns.length > 0 ? standIns : undefined,
    readsOwnRecord: sources.some(({ isOwnRecord }) => isOwnRecord) || undefined,
  };
}

function isCertain({ rule, step }: ValueSource): boolean {
  return step !== undefined || CERTAIN_RULES.includes(rule);
}

function fieldsOf({ parameters, body }: PlannedRequest): FieldLocation[] {
  const leaves = body ? leavesOf(body.value) : [];
  // An object is a leaf only if it is empty, and so holds no value.
  const filled = leaves.filter(({ value }) => !isObject(value));
  return [
    ...parameters.map(({ in: part, name }): FieldLocation => ({ in: part, keys: [name] })),
    ...filled.map(({ keys }): FieldLocation => ({ in: 'body', keys })),
  ];
}
