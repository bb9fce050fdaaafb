import { type Json, isObject, stringifyJson, toText, tryParseJson } from '../core/index.js';
import type { CreatedRecord } from '../model/index.js';
import type { Pm } from './postman.js';
import { SETUP_FOLDER, STATE_VARIABLE } from './protocol.js';

/** All that a run remembers. It is made of lists, so that no name can clash with a built-in key. */
export interface State {
  /** What Setup captured, and what Teardown needs from other folders. */
  shared: Slot[];
  /** What the folder in hand captured, and whether it has sent anything. It goes when the next folder starts. */
  folder: { name: string; slots: Slot[]; begun?: boolean };
  /** What the run created and has not yet seen gone, oldest first. */
  ledger: LedgerEntry[];
  logins: Login[];
}

/** A captured value. Without `value` it is a tombstone, and `step` is the root cause. */
export interface Slot {
  variable: string;
  step: string;
  value?: Json;
  /** Why steps that need the value are skipped, not blocked. */
  skipReason?: string;
  /** `step` is not its maker, but what held its maker up. */
  indirect?: boolean;
}

export interface LedgerEntry extends CreatedRecord {
  /** The key of the step that made it. */
  by?: string;
  /** It cannot be deleted, and is not tried again. */
  stuck?: boolean;
}

export interface Login {
  /** A digest of the scheme, its settings and the scopes. */
  id: string;
  token?: string;
  /** In epoch milliseconds; absent if the token does not expire. */
  renewAt?: number;
  /** Renewals after a 401 since the server last took a token. */
  renewals?: number;
  failure?: { reason: string; error?: string; worthRetrying: boolean };
}

export function emptyState(): State {
  return { shared: [], folder: { name: SETUP_FOLDER, slots: [] }, ledger: [], logins: [] };
}

/** The state in the value of `STATE_VARIABLE`, which is empty before a run. */
export function parseState(text: unknown): State {
  const stored = typeof text === 'string' ? tryParseJson(text) : undefined;
  return { ...emptyState(), ...(isObject(stored) && stored) };
}

export function loadState(pm: Pm): State {
  return parseState(pm.collectionVariables.get(STATE_VARIABLE));
}

export function saveState(pm: Pm, state: State): void {
  pm.collectionVariables.set(STATE_VARIABLE, stringifyJson(state));
}

export function findSlot(slots: Slot[], name: string): Slot | undefined {
  return slots.find(({ variable }) => variable === name);
}

/** An excused gap leaves an earlier value of the same scope in place; a failure buries it. */
export function keep(state: State, slot: Slot, shared = false): void {
  const put = (slots: Slot[]): Slot[] =>
    slot.skipReason !== undefined && findSlot(slots, slot.variable)?.value !== undefined
      ? slots
      : [...slots.filter(({ variable }) => variable !== slot.variable), slot];
  const inSetup = state.folder.name === SETUP_FOLDER;
  if (shared || inSetup) state.shared = put(state.shared);
  if (!inSetup) state.folder.slots = put(state.folder.slots);
}

/** The same for one record, whether its id came as 7 or as "7". */
export function recordKey({ resource, identity }: Omit<CreatedRecord, 'step'>): string {
  const parts = Object.entries(identity).map(([name, value]) => `${name}=${toText(value)}`);
  return JSON.stringify([resource, ...parts.sort()]);
}

/** The state for Teardown, after lanes that each began with `start`. */
export function mergeStates(start: State, lanes: State[]): State {
  const entryKey = (entry: LedgerEntry): string => recordKey(entry) + entry.step;
  const inherited = new Set(start.ledger.map(entryKey));
  const held = lanes.map(({ ledger }) => new Set(ledger.map(entryKey)));
  const ledger = [
    ...start.ledger.filter((entry) => held.every((keys) => keys.has(entryKey(entry)))),
    ...lanes.flatMap((lane) => lane.ledger.filter((entry) => !inherited.has(entryKey(entry)))),
  ];
  return {
    ...emptyState(),
    shared: withChanges(
      start.shared,
      lanes.flatMap((lane) => lane.shared),
      ({ variable }) => variable,
    ),
    logins: withChanges(
      start.logins,
      lanes.flatMap((lane) => lane.logins),
      ({ id }) => id,
    ),
    ledger,
  };
}

function withChanges<T>(before: T[], after: T[], keyOf: (item: T) => string): T[] {
  const unchanged = new Set(before.map((item) => stringifyJson(item)));
  const changes = after.filter((item) => !unchanged.has(stringifyJson(item)));
  return [...new Map([...before, ...changes].map((item) => [keyOf(item), item])).values()];
}
