// What overrides say about a request's reply.
import { type Place, formatPlace, isObject, variablesIn } from '../../core/index.js';
import type { Capture, Expectation, HttpStep, Skip } from '../../model/index.js';
import type { Edits } from '../../overrides/index.js';

export interface Outcome extends Pick<HttpStep, 'status' | 'retry' | 'cases' | 'skip'> {
  captures: Capture[];
  expectations: Expectation[];
  /** The variables that expectations name, and where. */
  usedAt: Map<string, Place>;
  /** The variables that `that` expressions read. They may test for an unset one, so none is required. */
  reads: string[];
}

export function expectsRefusal({ status }: Pick<HttpStep, 'status'>): boolean {
  return status?.every((code) => !/^[23]/.test(code)) ?? false;
}

/** Later rules beat earlier ones; their `that` expressions add up. */
export function outcomeOf(all: Edits[]): Outcome {
  const captures = new Map<string, Capture>();
  const expectations = new Map<string, Expectation>();
  const outcome: Outcome = { captures: [], expectations: [], usedAt: new Map(), reads: [] };
  for (const edits of all) {
    for (const [variable, from] of Object.entries(edits.capture ?? {})) {
      const header = /^header:\s*(.+)/i.exec(from)?.[1];
      captures.set(variable, { variable, from: [header ? { header } : { body: from }] });
    }
    for (const [path, value] of Object.entries(edits.expect?.body ?? {})) {
      expectations.set(path, isObject(value) ? { path, schema: value } : { path, equals: value });
      for (const name of variablesIn(value)) outcome.usedAt.set(name, edits.placeOf('expect', 'body', path));
    }
    for (const that of edits.expect?.that ?? []) {
      expectations.set(that.source, { that });
      outcome.reads.push(...that.variables);
    }
    outcome.status = edits.expect?.status ?? outcome.status;
    outcome.retry = edits.retry ?? outcome.retry;
    if (edits.case) outcome.cases = { ...outcome.cases, ...edits.case };
    if (edits.skip !== undefined) outcome.skip = skipOf(edits);
  }
  return { ...outcome, captures: [...captures.values()], expectations: [...expectations.values()] };
}

function skipOf({ skip, placeOf }: Edits): Skip | undefined {
  if (skip === false) return undefined;
  return { kind: 'override', reason: skip || `skipped at ${formatPlace(placeOf('skip'))}` };
}
