import type { Sides } from '../types.js';
import { compareArrays } from './arrays.js';
import type { Notation, Scope } from './comparison.js';
import { compareConditions } from './conditions.js';
import { compareNumbers } from './numbers.js';
import { compareObjects } from './objects.js';
import { compareStrings } from './strings.js';
import type { Shape } from './value.js';

/** Compares two shapes of one kind, keyword by keyword. */
export function compareShapes(shapes: Sides<Shape>, scope: Scope, sentElsewhere = new Set<string>()): void {
  const { kind } = shapes.before;
  if (kind === 'number') compareNumbers(shapes, scope);
  if (kind === 'string') compareStrings(shapes, scope);
  if (kind === 'array') compareArrays(shapes, scope);
  if (kind === 'object') compareObjects(shapes, forFields(scope), sentElsewhere);
  compareConditions(shapes, scope);
}

const NOTATIONS_OF_FIELDS: Partial<Record<Notation, Notation>> = { form: 'field', field: 'json' };

function forFields(scope: Scope): Scope {
  return { ...scope, descend: (parts) => scope.descend(parts, NOTATIONS_OF_FIELDS[scope.notation]) };
}
