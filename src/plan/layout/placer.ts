// Turns calls into steps, each after the steps that make its values.
import { isAuthVariable } from '../../auth/index.js';
import { InputError } from '../../core/index.js';
import { type HttpStep, type Role, type Step, sendsRequest } from '../../model/index.js';
import type { Call, Need } from '../call.js';
import type { PlanContext } from '../dependencies.js';
import { expectsNoSuccess, variableFor, withUnique } from '../request/index.js';
import type { VariableUse } from '../user-variables.js';
import { fillFields } from './fill-fields.js';
import { mustBeDone } from './message-queues.js';
import { addConditions, linkNeeded } from './needed.js';
import { StepKeys, titleOf } from './step-keys.js';
import { type PlacedHttp, type PlacedStep, StepVariables, isPlacedHttp } from './step-variables.js';

/**
 * Gives the step that stands for a producer, and places it first if need be. Without one, the value is left as it is.
 */
export type FindProducer = (producer: Call, need?: Need) => PlacedStep | undefined;

type StepBase = Pick<Step, 'key' | 'formerKey' | 'name' | 'role' | 'origin' | 'writes' | 'sources'>;

export type IdentifyStep = (call: Call, role: Role) => Pick<Step, 'key' | 'formerKey' | 'name' | 'role' | 'cases'>;

interface Placement {
  scope?: PlacedStep['scope'];
  /** In place of the usual key and name. */
  identify?: IdentifyStep;
}

export class Placer {
  /** Every step of the plan so far, in the order in which they were made. */
  readonly placed: PlacedStep[] = [];
  readonly variables: StepVariables;
  private readonly keys = new StepKeys();
  /** The calls that wait for their producers to be placed, outermost first. */
  private readonly waiting: Call[] = [];
  private neededSoFar = 0;

  constructor(private readonly context: PlanContext) {
    this.variables = new StepVariables(context.calls.sampler, context.variables.names);
  }

  isWaiting(call: Call): boolean {
    return this.waiting.includes(call);
  }

  place(call: Call, role: Role, findElsewhere: FindProducer, { scope, identify }: Placement = {}): PlacedStep {
    const { calls, dependencies, variables } = this.context;
    if (this.isWaiting(call)) throw cycleError([...this.waiting.slice(this.waiting.indexOf(call)), call]);
    const { needs, skip } = dependencies.of(call);
    const find: FindProducer = skip ? () => undefined : findElsewhere;
    this.waiting.push(call);
    const earlier = dependencies.earlierThan(call).flatMap((one) => find(one) ?? []);
    const filler = skip ? undefined : dependencies.fillerOf(call);
    if (filler && !this.isWaiting(filler)) find(filler);
    const { needed, findNear } = this.placeNeeded(skip ? [] : call.needed, role, find);
    const uses = skip ? [] : variables.usesOf(call);
    const producers = new Map(uses.map(({ variable, producer }) => [variable, findNear(producer)]));
    const placed = { call, step: this.stepOf(call, role), scope, needed };
    if (isPlacedHttp(placed)) this.fill(placed, needs, findNear);
    if (isPlacedHttp(placed) && needsCookie(call, uses)) placed.step.needsCookie = true;
    this.waiting.pop();

    const { step } = placed;
    if (scope === 'shared' && call.creates && !call.userStep) step.name = `${call.name} (shared)`;
    const sources = skip ? [] : step.sources;
    const producerOf = (name = ''): string | undefined => producers.get(variableFor(call.sender, name))?.step.name;
    step.sources = sources.map((source) => ({ step: producerOf(source.variable), ...source }));
    step.skip = skip;
    if (sendsRequest(step)) step.fresh = skip ? undefined : withUnique(step.fresh, step.request);
    if (role === 'test' || call.userStep) step.cases = call.settings.cases;
    Object.assign(step, identify?.(call, role));
    // Without its login, an actor would pass each test of a refusal.
    const logins = earlier.filter((one) => calls.logins.includes(one.call));
    addConditions(
      step,
      logins.map((login) => mustBeDone(login.step)),
    );
    const ordered = earlier.filter((one) => !logins.includes(one));
    if (ordered.length > 0) step.follows = ordered.map((one) => one.step.name);
    linkNeeded(placed);
    this.placed.push(placed);
    return placed;
  }

  /** `findNear` gives these steps before any other. */
  placeNeeded(calls: Call[], role: Role, find: FindProducer): { needed: PlacedStep[]; findNear: FindProducer } {
    const needed: PlacedStep[] = [];
    const findNear: FindProducer = (producer, need) =>
      needed.find(({ call }) => call === producer) ?? find(producer, need);
    for (const call of calls) {
      const placed = this.place(call, role === 'teardown' ? role : 'setup', findNear, { scope: 'needed' });
      placed.occurrence = this.neededSoFar;
      this.neededSoFar += 1;
      needed.push(placed);
    }
    return { needed, findNear };
  }

  fill(placed: PlacedHttp, needs: Need[], find: FindProducer): void {
    const producerOf = (need: Need): PlacedHttp | undefined => {
      const found = find(need.producer, need);
      return isPlacedHttp(found) ? found : undefined;
    };
    fillFields(placed, needs, producerOf, { ...this.context, stepVariables: this.variables });
  }

  httpStep(call: Call, role: Role): HttpStep {
    const { operation, request, userStep, touched, sender } = call;
    const { captures, expectations, status, statusAt, testScripts, retry } = call.settings;
    // An override that expects a 4xx means its request to be wrong.
    const judgeRequest = operation && touched.length > 0 && !status?.some((code) => code.startsWith('4'));
    return {
      kind: 'http',
      ...this.baseOf(call, role),
      operation: operation?.key,
      request,
      ...(sender && { actor: sender.name, actorVariables: sender.variables }),
      testSpec: userStep?.testSpec,
      captures,
      expectations,
      status,
      statusAt,
      testScripts,
      retry,
      ...(judgeRequest && { judgeRequest }),
    };
  }

  private stepOf(call: Call, role: Role): Step {
    const { command, rabbit, testSpec } = call.userStep ?? {};
    if (command) return { kind: 'command', ...this.baseOf(call, role), command };
    if (!rabbit) return this.httpStep(call, role);
    const { captures, expectations } = call.settings;
    return {
      kind: 'message',
      ...this.baseOf(call, role),
      request: call.request,
      rabbit,
      testSpec,
      captures,
      expectations,
    };
  }

  private baseOf(call: Call, role: Role): StepBase {
    const { name, userStep, writes, sources } = call;
    const actor = call.loginOf ?? (role === 'cleanup' ? call.sender : undefined);
    const title = actor ? `${titleOf(call)} [as ${actor.name}]` : titleOf(call);
    const formerTitle = userStep && !actor ? name : title;
    const prefix = role === 'test' ? '' : `${role}: `;
    // A scenario gives its steps their keys itself, and so does a step that needs others.
    const keys =
      call.earlierInScenario || call.neededBy ? { key: title } : this.keys.claim(prefix + title, prefix + formerTitle);
    return { ...keys, name, role, origin: userStep ? 'user' : 'inferred', writes, sources: [...sources] };
  }
}

/** A login whose token nothing sends leaves its actor a nobody, who would pass each test of a refusal. */
function needsCookie({ sender, loginOf, settings, usedAt }: Call, uses: VariableUse[]): boolean {
  if (!sender?.login.length || loginOf || !expectsNoSuccess(settings)) return false;
  if (sender.schemes.length > 0 || Object.keys(sender.headers ?? {}).length > 0) return false;
  // Each request waits for all `auth_…` of its actor, also for one that names no scheme.
  const own = sender.variables
    .filter((name) => !isAuthVariable(name) || usedAt.has(name))
    .map((name) => variableFor(sender, name));
  return !uses.some(({ variable }) => own.includes(variable));
}

function cycleError(cycle: Call[]): InputError {
  const [ofValue] = cycle.flatMap(({ usedAt, afterPlace }) => afterPlace ?? [...usedAt.values()]);
  return new InputError({
    code: 'capture-cycle',
    message: `These requests each wait for the next: ${cycle.map(({ name }) => `"${name}"`).join(' → ')}`,
    place: ofValue ?? cycle.find(({ userStep }) => userStep?.as)?.userStep?.placeOf('as'),
    hint: 'Give one of them a fixed value, capture it in a `setup` step, or take an `after` out.',
  });
}
