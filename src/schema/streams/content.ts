// Judges the JSON in an event's data by `contentMediaType` and `contentSchema`, which a validator takes for annotations.
import { type Json, isObject, tryParseJson } from '../../core/index.js';
import { compositionOf, flatten } from '../flatten.js';
import type { Inspection } from '../inspection.js';
import type { Mismatch, Schema, Schemas } from '../types.js';
import type { Validator } from '../validate.js';

const FINE: Inspection = { faults: [], undeclared: [] };

/** The keys of what it finds begin within the data. */
export function inspectContent(event: Json, eventSchema: Schema, schemas: Schemas, validator: Validator): Inspection {
  function inspect(value: Json, schema: Schema, enclosing: Schema[]): Inspection {
    if (enclosing.includes(schema)) return FINE;
    const within = (other: Schema): Inspection => inspect(value, other, [...enclosing, schema]);
    const fits = (other: Schema): boolean => validator.validate(value, other, 'reply').length === 0;
    const ofBranches = compositionOf(schema, schemas).parts.flatMap((part) => {
      const choices = [part.oneOf, part.anyOf].map((branches = []) => leastWrong(branches.filter(fits).map(within)));
      const taken = part.if && (fits(part.if) ? part.then : part.else);
      return taken ? [...choices, within(taken)] : choices;
    });
    const all = [inspectOwn(value, flatten(schema, schemas)), ...ofBranches];
    // Of two schemas for the same data, each may declare what the other does not.
    const described = all.filter((one) => one !== FINE);
    if (described.length < 2) return described[0] ?? FINE;
    return { faults: described.flatMap(({ faults }) => faults), undeclared: [] };
  }

  function inspectOwn(value: Json, { properties, contentMediaType, contentSchema = {} }: Schema): Inspection {
    if (isObject(value)) {
      const isText = typeof value.data === 'string';
      return isText && properties?.data ? inspect(value.data as string, properties.data, []) : FINE;
    }
    if (typeof value !== 'string' || contentMediaType === undefined) return FINE;
    const json = tryParseJson(value);
    const notJson: Mismatch = { keys: [], keyword: 'json', expected: 'JSON', actual: value };
    return json === undefined ? { faults: [notJson], undeclared: [] } : validator.inspect(json, contentSchema);
  }

  return inspect(event, eventSchema, []);
}

function leastWrong(all: Inspection[]): Inspection {
  const byFaults = (one: Inspection, other: Inspection): number =>
    one.faults.length - other.faults.length || one.undeclared.length - other.undeclared.length;
  return all.sort(byFaults)[0] ?? FINE;
}
