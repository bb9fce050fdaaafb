// Tells the runtime which variables hold a value that spans the segments of a path.
import { type Template, variablesIn } from '../../core/index.js';
import type { NameInPath } from '../../model/index.js';
import type { Calls } from '../calls.js';
import type { Binding } from '../infer/index.js';
import { valueIn } from '../request/index.js';
import type { PlacedHttp } from './step-variables.js';

/** The collection that a record's name would hold, as `shelves/1` does, if the path may be made from such a name. */
export function collectionInName({ field, key, resource }: Binding): string | undefined {
  // `/shelves/{shelf}` takes the last part of the shelf's `name`, where the reply has no other key.
  const mayBePart = field.in === 'path' && key.name === 'name' && key.match === 'likely';
  return field.nameTemplate !== undefined || mayBePart ? resource.segments.at(-1) : undefined;
}

/** Notes how the variables of a value are written, wherever the step puts them into a path. */
export function noteName({ step }: PlacedHttp, value: Template | undefined, use: NameInPath | undefined): void {
  if (!use) return;
  for (const name of variablesIn(value)) step.names = { ...step.names, [name]: use };
}

export function useOf(binding: Binding): NameInPath | undefined {
  if (binding.field.spans) return { whole: true };
  const collection = collectionInName(binding);
  return collection === undefined ? undefined : { idAfter: collection };
}

export function noteNamesInPath(placed: PlacedHttp, { inference }: Calls): void {
  const { step, call } = placed;
  for (const binding of call.operation ? inference.parameterBindings(call.operation) : []) {
    noteName(placed, valueIn(step.request, binding.field), useOf(binding));
  }
  const spanning = step.request.parameters.filter((one) => one.in === 'path' && one.allowReserved);
  for (const { value } of spanning) noteName(placed, value, { whole: true });
}
