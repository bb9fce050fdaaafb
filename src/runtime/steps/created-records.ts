// Keeps the list of records that the run has created, for the clean-ups.
import type { Json } from '../../core/index.js';
import type { CreatedRecord, RecordRef } from '../../model/index.js';
import { type State, type TrackedRecord, recordKey } from '../state.js';
import type { PrepareOptions } from '../types.js';
import type { VariableValues } from '../values.js';

export function isGone(status: number): boolean {
  return (status >= 200 && status < 300) || status === 404 || status === 410;
}

/** An incomplete identity could name another record, so the identity is left empty if any part of it is missing. */
export function identify({ resource, identity }: RecordRef, values: VariableValues): Omit<CreatedRecord, 'step'> {
  const { value, missing } = values.tryFill(() => values.json(identity) as Record<string, Json>);
  const isWhole = missing.length === 0 && Object.values(value).every((part) => part !== null && part !== '');
  return { resource, identity: isWhole ? value : {} };
}

export function trackRecord(state: State, record: TrackedRecord, isIdentified: boolean): void {
  if (isIdentified) untrackRecord(state, record);
  state.createdRecords.push(isIdentified ? record : { ...record, undeletable: true });
}

/** Returns the record if the run had created it. */
export function untrackRecord(state: State, record: Omit<CreatedRecord, 'step'>): CreatedRecord | undefined {
  const key = recordKey(record);
  const tracked = state.createdRecords.find((one) => recordKey(one) === key);
  if (!tracked) return undefined;
  state.createdRecords = state.createdRecords.filter((one) => one !== tracked);
  return { resource: tracked.resource, identity: tracked.identity, step: tracked.step };
}

/** The newest record that a clean-up has still to delete. */
export function nextToClean(state: State, { cleans, madeBy }: PrepareOptions): TrackedRecord | undefined {
  const isOwn = ({ by = '' }: TrackedRecord): boolean => madeBy?.includes(by) ?? true;
  return state.createdRecords.filter((one) => one.resource === cleans && !one.undeletable && isOwn(one)).pop();
}

export function markUndeletable(state: State, record: CreatedRecord): void {
  const key = recordKey(record);
  for (const one of state.createdRecords) if (recordKey(one) === key) one.undeletable = true;
}
