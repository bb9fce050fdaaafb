import type { PlannedInvariant } from '../model/index.js';
import type { Api } from '../openapi/index.js';
import { type Invariant, type Overrides, selectOperations } from '../overrides/index.js';
import { BASE_URL_VARIABLE } from '../runtime/index.js';
import { type StepSettings, capturedBy, stepSettingsOf } from './request/index.js';
import type { Plan } from './types.js';

export function planInvariants({ invariants = [] }: Overrides, { operations }: Api): PlannedInvariant[] {
  return invariants.map((invariant) => {
    const { name, operation: selectors, placeOf } = invariant;
    const limitedTo = selectors?.flatMap(
      (selector, index) => selectOperations(selector, operations, { place: placeOf('operation', index) }).operations,
    );
    return {
      name,
      operations: limitedTo && [...new Set(limitedTo.map(({ key }) => key))],
      expectations: checksOf(invariant).expectations,
    };
  });
}

/** An invariant is checked in every folder, so only `variables` and Setup can give it a value. */
export function invariantInputs({ invariants = [], variables, setup }: Overrides): Plan['inputs'] {
  const known = new Set([BASE_URL_VARIABLE, ...Object.keys(variables), ...capturedBy(setup)]);
  const used = new Map(invariants.flatMap((invariant) => [...checksOf(invariant).usedAt]));
  return [...used].filter(([name]) => !known.has(name)).map(([name, place]) => ({ name, place }));
}

function checksOf({ body, that, placeOf, portableFile }: Invariant): StepSettings {
  return stepSettingsOf([{ expect: { body, that }, portableFile, placeOf: (_expect, ...keys) => placeOf(...keys) }]);
}
