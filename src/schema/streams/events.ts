// Judges server-sent events. A spec describes either a whole event, as OpenAPI 3.2 does, or only its data.
import { type Json, type JsonObject, type ServerEvent, jsonOrText } from '../../core/index.js';
import { distinct } from '../evaluation.js';
import { alternativesAt, alternativesOf } from '../flatten.js';
import type { Inspection } from '../inspection.js';
import type { Mismatch, Schema, Schemas } from '../types.js';
import { createValidator } from '../validate.js';
import { typesOf } from '../values.js';
import { inspectContent } from './content.js';
import { type Meaning, type StreamSchemas, inspectByMeaning } from './lists.js';

/** Spring's events have a `comment` too. */
const FIELDS = ['data', 'event', 'id', 'retry', 'comment'];
const isTelling = (field: string): boolean => field === 'data' || field === 'event';

/** An event as the value that a schema may describe. */
interface Reading {
  value: Json;
  of: 'event' | 'data';
}

/** The keys of what it finds lead into a list of events whose data is parsed. */
export function inspectEvents(all: ServerEvent[], described: StreamSchemas, schemas: Schemas): Inspection {
  const validator = createValidator(schemas);
  // Only `itemSchema` claims to describe every event.
  const positions = [...all.keys()].filter((index) => described.itemSchema ?? !isSignal(all[index] as ServerEvent));
  const events = positions.map((index) => all[index] as ServerEvent);

  function choose([likely, ...others]: Reading[], item: Schema): Reading {
    const first = likely as Reading;
    if (others.length === 0 || validator.validate(first.value, item, 'reply').length === 0) return first;
    // A schema that requires nothing admits any object, so the less likely meaning must account for every field.
    const fits = ({ value, of }: Reading): boolean => {
      const { faults, undeclared } = validator.inspect(value, item);
      return faults.length === 0 && (of === first.of || undeclared.length === 0);
    };
    return others.find(fits) ?? first;
  }

  function inspect({ list, item }: Meaning): Inspection {
    const readingsOf = readerFor(item, schemas);
    const readings = events.map((event) => choose(readingsOf(event), item));
    const values = readings.map(({ value }) => value);
    const found = validator.inspect(values, list);
    const contents = readings.map(({ value, of }) => of === 'event' && inspectContent(value, item, schemas, validator));

    function place(mismatch: Mismatch): Mismatch[] {
      const [index, ...keys] = mismatch.keys;
      if (typeof index !== 'number') return [mismatch];
      const isInData = readings[index]?.of === 'data';
      return isInData || isReal(mismatch) ? [under(index, isInData, { ...mismatch, keys })] : [];
    }
    function under(index: number, isInData: boolean, mismatch: Mismatch): Mismatch {
      return { ...mismatch, keys: [positions[index] as number, ...(isInData ? ['data'] : []), ...mismatch.keys] };
    }
    function gather(kind: keyof Inspection): Mismatch[] {
      const inData = contents.flatMap((one, index) => (one ? one[kind].map((fault) => under(index, true, fault)) : []));
      return distinct([...found[kind].flatMap(place), ...inData]);
    }
    return { faults: gather('faults'), undeclared: gather('undeclared') };
  }

  const holdsLists = events.length > 0 && events.every(({ data }) => Array.isArray(jsonOrText(data)));
  return inspectByMeaning(described, schemas, holdsLists, inspect);
}

/** It only keeps the connection open or marks the end, and specs seldom mention it. */
function isSignal({ event = '', data }: ServerEvent): boolean {
  return /^(|\[DONE\])$/.test(data.trim()) || /^(ping|heartbeat|keep-?alive)$/i.test(event);
}

/** The branches of a `oneOf` may differ only in their `contentSchema`. And any event may have the standard fields. */
function isReal({ keys, keyword, fitsSeveral }: Mismatch): boolean {
  return !fitsSeveral && !(keyword === 'undeclared' && keys.length === 2);
}

function fieldNamesOf(shapes: Schema[]): string[] {
  return shapes.flatMap(({ properties = {} }) => Object.keys(properties));
}

/** Whether a schema is that of a whole event, and not of its data. */
export function describesEvent(item: Schema, schemas: Schemas): boolean {
  const names = fieldNamesOf(alternativesOf(item, schemas));
  return names.some(isTelling) && names.every((name) => FIELDS.includes(name));
}

/** The readings of an event for this schema, the likeliest first. */
function readerFor(item: Schema, schemas: Schemas): (event: ServerEvent) => Reading[] {
  const shapes = alternativesOf(item, schemas);
  const typesAt = (name: string): string[] => alternativesAt(shapes, name, schemas).flatMap(typesOf);
  const mayBeEvent = fieldNamesOf(shapes).some(isTelling);
  const isEvent = describesEvent(item, schemas);
  const isDataText = typesAt('data').every((type) => type === 'string');
  const isIdNumber = typesAt('id').length > 0 && !typesAt('id').includes('string');
  const needsName = shapes.some(({ required }) => required?.includes('event'));
  const isText = shapes.every(({ type }) => type === 'string');

  return (event) => {
    const json = jsonOrText(event.data);
    const spellings = (prefersText: boolean): Json[] => [
      ...new Set(prefersText ? [event.data, json] : [json, event.data]),
    ];
    const ofData = spellings(isText).map((value): Reading => ({ value, of: 'data' }));
    if (!mayBeEvent) return ofData;
    const fields: JsonObject = { ...(needsName && { event: 'message' }), ...event };
    if (isIdNumber && event.id !== undefined) fields.id = jsonOrText(event.id);
    const ofEvent = spellings(isDataText).map((data): Reading => ({ value: { ...fields, data }, of: 'event' }));
    return isEvent ? [...ofEvent, ...ofData] : [...ofData, ...ofEvent];
  };
}
