import { InputError, type Place, didYouMean } from '../../core/index.js';
import type { Fixture, Overrides, Scenario, UserStep } from '../../overrides/index.js';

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

export function capturedBy(steps: Pick<UserStep, 'capture'>[]): string[] {
  return steps.flatMap(({ capture = {} }) => Object.keys(capture));
}

function fixtureNamed(name: string, { fixtures = {} }: Overrides, place?: Place): Fixture {
  // Editors save an accented letter in different Unicode forms.
  const found = Object.entries(fixtures).find(([key]) => key.normalize() === name.normalize());
  if (found) return found[1];
  const hint = didYouMean(name, Object.keys(fixtures)) ?? 'Define it under `fixtures` in an overrides file.';
  throw new InputError({ code: 'unknown-fixture', message: `There is no fixture "${name}"`, place, hint });
}
