// A server with optimistic locking takes a change only with the record's current ETag or version.
import { variable, variablesIn } from '../../core/index.js';
import {
  ETAG_VARIABLE,
  type FieldLocation,
  type PlannedRequest,
  isVersionVariable,
  versionVariable,
} from '../../model/index.js';
import type { RequestField } from '../infer/index.js';
import { isAt, overlaps, sourceAt, valueIn, variablesSentBy } from '../request/index.js';
import { type PlacedHttp, setField } from './step-variables.js';

const IF_MATCH: FieldLocation = { in: 'header', keys: ['If-Match'] };

/** Puts a variable in each place that takes one of them, and gives those fields. The runtime fills the variables. */
export function fillVersions(placed: PlacedHttp): RequestField[] {
  const { step, call } = placed;
  const { operation, creates, writes, touched } = call;
  if (!operation || creates || !writes) return [];

  function fill(location: FieldLocation, name: string, required: boolean): void {
    const fallback = name === ETAG_VARIABLE ? '*' : valueIn(step.request, location);
    if (required && fallback !== undefined) step.fallbacks = { ...step.fallbacks, [name]: fallback };
    else step.optional = [...(step.optional ?? []), name];
    setField(placed, location, variable(name));
    step.sources.push(sourceAt(location, { variable: name, rule: 'version', why: "from the record's last reply" }));
  }

  const declared = operation.parameters.find((parameter) => isAt(parameter, IF_MATCH));
  const mayAsk = declared !== undefined || '412' in operation.replies || '428' in operation.replies;
  if (mayAsk && !touched.some((location) => overlaps(location, IF_MATCH))) {
    fill(IF_MATCH, ETAG_VARIABLE, declared?.required ?? false);
  }
  const fields = call.target ? call.fields.filter(takesVersion) : [];
  for (const field of fields) fill(field, versionVariable(field.name) as string, field.required);
  return [...fields, ...call.fields.filter((field) => overlaps(field, IF_MATCH))];
}

/**
 * An override may send a version that it captured from one record. A clean-up deletes any record, so it sends that
 * record's own. Gives the user's variables that this has replaced.
 */
export function useOwnVersions(cleanup: PlacedHttp, captured: string[]): string[] {
  const { step, call } = cleanup;
  return call.touched.flatMap((location) => {
    const name = overlaps(location, IF_MATCH) ? ETAG_VARIABLE : versionVariable(String(location.keys.at(-1)));
    const replaced = variablesIn(valueIn(step.request, location)).filter((one) => captured.includes(one));
    if (name === undefined || replaced.length === 0) return [];
    setField(cleanup, location, variable(name));
    step.optional = [...(step.optional ?? []), name];
    step.sources = step.sources.filter((source) => !overlaps(source.location, location));
    return replaced;
  });
}

export function versionsSentBy(request: PlannedRequest): string[] {
  return [...new Set(variablesSentBy(request))].filter(isVersionVariable);
}

/** An optional `?version=` picks an old version of the record, and is no lock. */
function takesVersion(field: RequestField): boolean {
  if (versionVariable(field.name) === undefined || field.many || field.schema.enum) return false;
  return field.in === 'body' ? field.own || field.keys.at(-2) === 'metadata' : field.in === 'query' && field.required;
}
