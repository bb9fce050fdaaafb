// Turns calls into steps, each after the steps that make its values.
import { InputError } from '../../core/index.js';
import { type HttpStep, type Role, type Step, sendsRequest } from '../../model/index.js';
import type { Call, Need } from '../calls.js';
import type { PlanContext } from '../dependencies.js';
import { withUnique } from '../request/index.js';
import { fillFields } from './fill-fields.js';
import { StepKeys, titleOf } from './step-keys.js';
import { type PlacedHttp, type PlacedStep, StepVariables, isPlacedHttp } from './step-variables.js';

/**
 * Gives the step that stands for a producer, and places it first if need be. Without one, the value is left as it is.
 */
export type FindProducer = (producer: Call, need?: Need) => PlacedStep | undefined;

type StepBase = Pick<Step, 'key' | 'formerKey' | 'name' | 'role' | 'origin' | 'writes' | 'sources'>;

export class Placer {
  /** Every step of the plan so far, in the order in which they were made. */
  readonly placed: PlacedStep[] = [];
  readonly variables: StepVariables;
  private readonly keys = new StepKeys();
  /** The calls that wait for their producers to be placed, outermost first. */
  private readonly waiting: Call[] = [];

  constructor(private readonly context: PlanContext) {
    this.variables = new StepVariables(context.calls.sampler, context.variables.names);
  }

  isWaiting(call: Call): boolean {
    return this.waiting.includes(call);
  }

  place(call: Call, role: Role, find: FindProducer, scope?: 'shared'): PlacedStep {
    const { dependencies, variables } = this.context;
    if (this.isWaiting(call)) throw cycleError([...this.waiting.slice(this.waiting.indexOf(call)), call]);
    const { needs, skip } = dependencies.of(call);
    this.waiting.push(call);
    const filler = skip ? undefined : dependencies.fillerOf(call);
    if (filler && !this.isWaiting(filler)) find(filler);
    const uses = skip ? [] : variables.usesOf(call);
    const producers = new Map(uses.map(({ variable, producer }) => [variable, find(producer)]));
    const placed = { call, step: this.stepOf(call, role), scope };
    if (isPlacedHttp(placed)) this.fill(placed, needs, skip ? () => undefined : find);
    this.waiting.pop();

    const { step } = placed;
    if (scope === 'shared' && call.creates && !call.userStep) step.name = `${call.name} (shared)`;
    const sources = skip ? [] : step.sources;
    step.sources = sources.map((source) => ({ step: producers.get(source.variable ?? '')?.step.name, ...source }));
    step.skip = skip;
    if (sendsRequest(step)) step.fresh = skip ? undefined : withUnique(step.fresh, step.request);
    if (role === 'test' || call.userStep) step.cases = call.settings.cases;
    this.placed.push(placed);
    return placed;
  }

  fill(placed: PlacedHttp, needs: Need[], find: FindProducer): void {
    const producerOf = (need: Need): PlacedHttp | undefined => {
      const found = find(need.producer, need);
      return isPlacedHttp(found) ? found : undefined;
    };
    fillFields(placed, needs, producerOf, { ...this.context, stepVariables: this.variables });
  }

  httpStep(call: Call, role: Role): HttpStep {
    const { operation, request, userStep, touched } = call;
    const { captures, expectations, status, retry } = call.settings;
    // An override that expects a 4xx means its request to be wrong.
    const judgeRequest = operation && touched.length > 0 && !status?.some((code) => code.startsWith('4'));
    return {
      kind: 'http',
      ...this.baseOf(call, role),
      operation: operation?.key,
      request,
      testSpec: userStep?.testSpec,
      captures,
      expectations,
      status,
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
    const title = titleOf(call);
    const formerTitle = userStep ? name : title;
    const prefix = role === 'test' ? '' : `${role}: `;
    // A scenario gives its steps their keys itself.
    const keys = call.earlierInScenario ? { key: title } : this.keys.claim(prefix + title, prefix + formerTitle);
    return { ...keys, name, role, origin: userStep ? 'user' : 'inferred', writes, sources: [...sources] };
  }
}

function cycleError(cycle: Call[]): InputError {
  return new InputError({
    code: 'capture-cycle',
    message: `These requests each need a value from the next: ${cycle.map(({ name }) => `"${name}"`).join(' → ')}`,
    place: cycle.flatMap(({ usedAt }) => [...usedAt.values()])[0],
    hint: 'Give one of them a fixed value, or capture it in a `setup` step.',
  });
}
