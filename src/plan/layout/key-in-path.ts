// A body that holds its record's key must agree with the path.
import { type Template, isVariable, segmentsOf, toNumber, variablesIn } from '../../core/index.js';
import type { FieldLocation, PlannedRequest } from '../../model/index.js';
import type { Call } from '../call.js';
import { type RequestField, ID_WORDS, normalName, nounOf, splitIdentifier } from '../infer/index.js';
import { valueIn } from '../request/index.js';

/** The path's last parameter and its value, if this field of a body is that same key of the same record. */
export function keyInPath(
  { operation, creates }: Call,
  field: RequestField,
  request: PlannedRequest,
): { location: FieldLocation; value: Template } | undefined {
  const segments = segmentsOf(operation?.path ?? '');
  const [collection = '', last = ''] = segments.slice(-2);
  if (!field.own || field.many || !isVariable(last) || (creates && !creates.chosenKey)) return undefined;
  const name = last.slice(1, -1);
  const isOwnId = (one: string): boolean => {
    const { stem, ending = '' } = splitIdentifier(one);
    return ID_WORDS.includes(ending) && ['', nounOf(collection)].includes(nounOf(stem));
  };
  const isSameId =
    isOwnId(name) && isOwnId(field.name) && splitIdentifier(name).ending === splitIdentifier(field.name).ending;
  if (normalName(name) !== normalName(field.name) && !isSameId) return undefined;
  // Only an id is worth adding to a body that lacks it.
  if (!isSameId && valueIn(request, field) === undefined) return undefined;
  const location: FieldLocation = { in: 'path', keys: [name] };
  const value = asTypeOf(field, valueIn(request, location));
  return value === undefined ? undefined : { location, value };
}

function asTypeOf({ schema }: RequestField, value: Template | undefined): Template | undefined {
  if (value === undefined || variablesIn(value).length > 0) return value;
  if (schema.type === 'string') return String(value);
  if (schema.type !== 'integer' || typeof value !== 'string') return value;
  return /^\d+$/.test(value) ? toNumber(value) : undefined;
}
