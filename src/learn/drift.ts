// A repair that the spec should have made needless is drift.
import { baseMediaType, mayHoldVariable, stringifyJson, toText } from '../core/index.js';
import { type FieldLocation, formatLocation } from '../model/index.js';
import { valueIn } from '../plan/index.js';
import { createValidator } from '../schema/index.js';
import { isRemoval } from './changes.js';
import type { Observation } from './observation.js';
import { type Subject, slotsOf } from './propose/index.js';
import type { Change } from './types.js';

/**
 * `without` is what became of the request without this change alone. Unless that is known, nothing is claimed.
 * `kept` are the operation's earlier changes.
 */
export function withDrift(
  change: Change,
  without: Observation | undefined,
  subject: Subject,
  kept: Change[] = [],
): Change {
  const replaced = kept.find(({ location }) => isSamePlace(location, change.location));
  if (replaced?.drift === 'required' && !isRemoval(change))
    return { ...change, said: replaced.said, drift: 'required' };
  return { ...change, drift: without?.refusal && driftOf(change, without, subject) };
}

function driftOf(change: Change, without: Observation, subject: Subject): Change['drift'] {
  const { location, value } = change;
  const isHeader = (name: string): boolean => location.in === 'header' && location.keys[0] === name;
  if (isHeader('Accept')) return undefined;
  if (isHeader('Content-Type')) {
    const declared = subject.operation.body?.content.map(({ mediaType }) => baseMediaType(mediaType)) ?? [];
    return declared.includes(toText(value ?? '')) ? undefined : 'allowed';
  }

  const slot = slotsOf(subject, without).find((one) => isSamePlace(one, location));
  const wasSent = valueIn(without.step.request, location) !== undefined;
  const isBranch = slot?.isInBranch;
  if (!wasSent) return isBranch || slot?.isInUnsent || location.keys.length === 0 ? undefined : 'required';
  if (isRemoval(change) && slot?.required && !isBranch) return 'optional';
  if (slot && value !== undefined && !mayHoldVariable(stringifyJson(value))) {
    const faults = createValidator(subject.sampler.schemas).validate(value, slot.declared, 'request');
    if (faults.length > 0 && !isBranch) return 'allowed';
  }
  return (without.refusal?.status ?? 0) >= 500 ? 'server-error' : undefined;
}

function isSamePlace(one: FieldLocation, other: FieldLocation): boolean {
  return formatLocation(one) === formatLocation(other);
}
