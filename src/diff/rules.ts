// What each kind of change means for a client that keeps the old contract. docs/diff.md lists them.
import type { Direction } from '../schema/index.js';

/** Worst first. A warning is a change that may break a client, where the spec cannot decide. */
export const LEVELS = ['breaking', 'warning', 'compatible'] as const;
export type Level = (typeof LEVELS)[number];

type Effect = Record<Direction, Level>;

/** Fewer values fit. The server may refuse an old request, and sends no reply that is new. */
const NARROWS: Effect = { request: 'breaking', reply: 'compatible' };
const WIDENS: Effect = { request: 'compatible', reply: 'breaking' };
const BREAKS: Effect = { request: 'breaking', reply: 'breaking' };
/** A server may ignore what it no longer knows, or refuse it. A client that reads it is left without. */
const REMOVES: Effect = { request: 'warning', reply: 'breaking' };
const UNDECIDED: Effect = { request: 'warning', reply: 'warning' };
const KEEPS: Effect = { request: 'compatible', reply: 'compatible' };

export const RULES = {
  'operation-removed': BREAKS,
  'operation-added': KEEPS,
  'operation-id-changed': UNDECIDED,
  deprecated: KEEPS,
  'base-path-changed': BREAKS,
  'server-removed': UNDECIDED,

  'credentials-required': BREAKS,
  'credentials-changed': UNDECIDED,
  'credentials-relaxed': KEEPS,
  'scope-required': BREAKS,
  'flow-removed': BREAKS,
  'flow-moved': UNDECIDED,

  'status-removed': BREAKS,
  'status-added': UNDECIDED,
  'other-status-removed': KEEPS,
  'other-status-added': KEEPS,
  'media-type-removed': BREAKS,
  'media-type-added': KEEPS,
  'media-type-changed': UNDECIDED,
  'serialisation-changed': BREAKS,

  // Of a parameter, a body, a header or a field.
  removed: REMOVES,
  'removed-and-refused': BREAKS,
  added: KEEPS,
  // Only a client that checks replies against the old schema minds, and some generators close every schema.
  'added-to-closed': { request: 'compatible', reply: 'warning' },
  'added-as-required': NARROWS,
  'now-required': NARROWS,
  'now-optional': WIDENS,

  'schema-added': { request: 'warning', reply: 'compatible' },
  'schema-removed': WIDENS,
  'type-changed': BREAKS,
  'type-narrowed': NARROWS,
  'type-widened': WIDENS,
  'null-removed': NARROWS,
  'null-added': WIDENS,
  'values-removed': NARROWS,
  'values-added': WIDENS,
  'alternative-removed': NARROWS,
  'alternative-added': WIDENS,
  'alternatives-overlap': UNDECIDED,
  'keyword-tightened': NARROWS,
  'keyword-loosened': WIDENS,
  'keyword-changed': BREAKS,
  'default-changed': { request: 'warning', reply: 'compatible' },
  'not-compared': UNDECIDED,
} satisfies Record<string, Effect>;

export type Rule = keyof typeof RULES;

export function isWorse(level: Level, than: Level): boolean {
  return LEVELS.indexOf(level) < LEVELS.indexOf(than);
}
