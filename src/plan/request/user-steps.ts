// The steps that the user wrote: the operation or request of each, and their order in a scenario.
import { InputError, type Place, didYouMean } from '../../core/index.js';
import type { PlannedRequest } from '../../model/index.js';
import type { Api, Operation } from '../../openapi/index.js';
import {
  type Fixture,
  type Overrides,
  type Scenario,
  type UserStep,
  selectOperations,
  splitContentType,
  withTheirNeeds,
} from '../../overrides/index.js';

export function onlyOperation(step: UserStep, api: Api): Operation {
  const place = step.placeOf('operation');
  const [first, ...others] = selectOperations(step.operation ?? '', api.operations, { place }).operations;
  if (first && others.length === 0) return first;
  const message = `"${step.operation}" selects ${others.length + 1} operations, and a step is one request`;
  throw new InputError({ code: 'ambiguous-operation', message, place, hint: `Name one, such as "${first?.key}".` });
}

export function writtenRequest({ method, url, headers = {}, body }: NonNullable<UserStep['request']>): PlannedRequest {
  const { mediaType, others } = splitContentType(headers, body);
  return {
    method: method.toUpperCase(),
    url,
    parameters: others.map(([name, value]) => ({
      in: 'header',
      name,
      value,
      style: 'simple',
      explode: false,
      overridden: true,
    })),
    body: body === undefined ? undefined : { mediaType, value: body },
    security: [],
  };
}

interface ScenarioStep {
  step: UserStep;
  part: 'setup' | 'steps' | 'teardown';
  /** The variables that only this step or a later one captures, so they do not exist yet. */
  capturedLater: string[];
}

/** A scenario's steps between those of its fixtures, in the order of a run. */
export function scenarioSteps(scenario: Scenario, overrides: Overrides): ScenarioStep[] {
  const fixtures = scenario.fixture.map((name) => fixtureNamed(name, overrides, scenario.placeOf('fixture')));
  const all = [
    ...fixtures.flatMap(({ setup }) => setup.map((step) => ({ step, part: 'setup' as const }))),
    ...scenario.steps.map((step) => ({ step, part: 'steps' as const })),
    ...fixtures.toReversed().flatMap(({ teardown }) => teardown.map((step) => ({ step, part: 'teardown' as const }))),
  ];
  const steps = all.map(({ step }) => step);
  const given = [...Object.keys(overrides.variables), ...capturedBy([...overrides.setup, ...overrides.rules])];
  return all.map((one, index) => {
    const known = [...given, ...capturedBy(steps.slice(0, index))];
    return { ...one, capturedLater: capturedBy(steps.slice(index)).filter((name) => !known.includes(name)) };
  });
}

export function capturedBy(steps: Pick<UserStep, 'capture' | 'needs'>[]): string[] {
  return withTheirNeeds(steps).flatMap(({ capture = {} }) => Object.keys(capture));
}

function fixtureNamed(name: string, { fixtures = {} }: Overrides, place?: Place): Fixture {
  // Editors save an accented letter in different Unicode forms.
  const found = Object.entries(fixtures).find(([key]) => key.normalize() === name.normalize());
  if (found) return found[1];
  const hint = didYouMean(name, Object.keys(fixtures)) ?? 'Define it under `fixtures` in an overrides file.';
  throw new InputError({ code: 'unknown-fixture', message: `There is no fixture "${name}"`, place, hint });
}
