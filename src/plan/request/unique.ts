// `{{$unique}}` in an override.
import { type Template, UNIQUE, allVariablesIn, stringifyJson, variable } from '../../core/index.js';
import type { HttpStep, PlannedRequest } from '../../model/index.js';
import type { FreshValue } from '../../schema/index.js';

/** Small letters suit nearly any name, and six of them are enough for a mark. */
const LETTERS = { alphabet: 'abcdefghijklmnopqrstuvwxyz', length: 6, name: UNIQUE };

/** A step's fresh values, with one for `{{$unique}}` if its request holds that. */
export function withUnique(fresh: HttpStep['fresh'], request: PlannedRequest): HttpStep['fresh'] {
  if (!stringifyJson(request).includes(variable(UNIQUE))) return fresh;
  return { ...fresh, [UNIQUE]: { kind: 'text', parts: [LETTERS] } };
}

/** The recipe for a text that holds `{{$unique}}` once, and no other variable. */
export function uniqueRecipeOf(template: Template | undefined): FreshValue | undefined {
  if (typeof template !== 'string' || allVariablesIn(template).join() !== UNIQUE) return undefined;
  const [head = '', tail = ''] = template.split(variable(UNIQUE));
  return { kind: 'text', parts: [head, LETTERS, tail].filter((part) => part !== '') };
}
