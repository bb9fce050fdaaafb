// Keeps the list of what the run has made: in the state for the clean-ups, and in the report for the runner.
import { type Json, allVariablesIn, soleVariable } from '../../core/index.js';
import type { CreatedRecord, RecordRef, TrackedRecord } from '../../model/index.js';
import { type State, findCapture, recordKey, visibleCaptures } from '../state.js';
import type { PrepareOptions } from '../types.js';
import type { VariableValues } from '../values.js';
import type { Addressed, RecordContext } from './context.js';

type Books = Pick<RecordContext, 'state' | 'report'>;

/** Call it again after each change to the record. */
export function track({ state, report }: Books, record: TrackedRecord): void {
  const { made = [], ...others } = report.changes ?? {};
  report.changes = { ...others, made: [...made.filter(({ id }) => id !== record.id), record] };
  // Only the runner needs the other writes, and the state is copied for every script.
  if (record.kind === 'write') return;
  const index = state.createdRecords.findIndex(({ id }) => id === record.id);
  if (index < 0) state.createdRecords.push(record);
  else state.createdRecords[index] = record;
}

/** The record is gone, or was never made. */
export function untrack({ state, report }: Books, { id }: TrackedRecord): void {
  const { made = [], gone = [], ...others } = report.changes ?? {};
  report.changes = { ...others, made: made.filter((one) => one.id !== id), gone: [...gone, id] };
  const isInside = (one: TrackedRecord): boolean => one.within?.includes(id) ?? false;
  state.createdRecords = state.createdRecords.filter((one) => one.id !== id && (!isInside(one) || isDeletable(one)));
  // Not every server deletes a parent's children, so the clean-up still tries. Their 404 now means that they are gone.
  for (const child of state.createdRecords.filter(isInside)) child.seen = true;
}

/** Whether the run knows which record it is, and may delete it. */
export function isDeletable({ undeletable, search }: TrackedRecord): boolean {
  return !undeletable && !search;
}

export function hasLostParent({ createdRecords }: State, { within = [] }: TrackedRecord): boolean {
  return within.some((id) => !createdRecords.some((parent) => parent.id === id));
}

/** Undefined if any part is missing, since an incomplete identity could name another record. */
export function identify({ identity }: RecordRef, values: VariableValues): CreatedRecord['identity'] | undefined {
  const { value, missing } = values.tryFill(() => values.json(identity) as Record<string, Json>);
  const isWhole = missing.length === 0 && Object.values(value).every((part) => part !== null && part !== '');
  return isWhole ? value : undefined;
}

/** The record of this identity, if the run may delete it. */
export function findOwn(
  state: State,
  resource: string,
  identity?: CreatedRecord['identity'],
): TrackedRecord | undefined {
  const key = identity && recordKey({ resource, identity });
  return state.createdRecords.find((one) => isDeletable(one) && recordKey(one) === key);
}

/** The ids of the records whose creates have captured these variables. */
export function idsNamedBy(state: State, variables: string[]): string[] {
  const captures = visibleCaptures(state);
  return variables.flatMap((name) => findCapture(captures, name)?.record ?? []);
}

export function recordsNamedBy(state: State, variables: string[]): TrackedRecord[] {
  return idsNamedBy(state, variables).flatMap((id) => state.createdRecords.filter((record) => record.id === id));
}

export function addressedBy(state: State, pathTemplate: string): Addressed {
  const last = soleVariable(pathTemplate.split('/').filter(Boolean).at(-1));
  return {
    all: recordsNamedBy(state, allVariablesIn(pathTemplate)),
    own: recordsNamedBy(state, last === undefined ? [] : [last])[0],
  };
}

/** The newest record that a clean-up has still to delete. */
export function nextToClean(
  state: State,
  { cleans, madeBy, actor }: Pick<PrepareOptions, 'cleans' | 'madeBy' | 'actor'>,
): TrackedRecord | undefined {
  const refusals = actor === undefined ? [] : (state.folder.refusals ?? []).filter((one) => one.actor === actor);
  const isRefused = ({ id }: TrackedRecord): boolean => refusals.some(({ record }) => record === id);
  const isOwn = ({ by = '' }: TrackedRecord): boolean => madeBy?.includes(by) ?? true;
  return state.createdRecords.findLast(
    (one) => one.resource === cleans && !one.undeletable && !one.givenUp && isOwn(one) && !isRefused(one),
  );
}
