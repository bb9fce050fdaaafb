import type { Json } from '../../core/index.js';
import type { CreatedRecord, RecordRef } from '../../model/index.js';
import { type LedgerEntry, type State, recordKey } from '../state.js';
import type { PrepareOptions } from '../types.js';
import type { Values } from '../values.js';

export function isGone(status: number): boolean {
  return (status >= 200 && status < 300) || status === 404 || status === 410;
}

/** A part of an identity could name another record, so it is whole or empty. */
export function identify({ resource, identity }: RecordRef, values: Values): Omit<CreatedRecord, 'step'> {
  const { value, gaps } = values.attempt(() => values.json(identity) as Record<string, Json>);
  const isWhole = gaps.length === 0 && Object.values(value).every((part) => part !== null && part !== '');
  return { resource, identity: isWhole ? value : {} };
}

export function enter(state: State, record: LedgerEntry, isKnown: boolean): void {
  if (isKnown) strike(state, record);
  state.ledger.push(isKnown ? record : { ...record, stuck: true });
}

/** Takes a record off the ledger, and returns it if it was there. */
export function strike(state: State, record: Omit<CreatedRecord, 'step'>): CreatedRecord | undefined {
  const key = recordKey(record);
  const index = state.ledger.findIndex((entry) => recordKey(entry) === key);
  const [entry] = index < 0 ? [] : state.ledger.splice(index, 1);
  return entry && { resource: entry.resource, identity: entry.identity, step: entry.step };
}

/** The newest record that a clean-up has still to delete. */
export function nextToClean(
  state: State,
  { cleans, madeBy }: Pick<PrepareOptions, 'cleans' | 'madeBy'>,
): LedgerEntry | undefined {
  const isOwn = ({ by = '' }: LedgerEntry): boolean => madeBy?.includes(by) ?? true;
  return state.ledger.filter((entry) => entry.resource === cleans && !entry.stuck && isOwn(entry)).pop();
}

export function giveUp(state: State, record: CreatedRecord): void {
  for (const entry of state.ledger) if (recordKey(entry) === recordKey(record)) entry.stuck = true;
}
