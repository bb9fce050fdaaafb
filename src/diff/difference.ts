import type { Json } from '../core/index.js';
import type { Direction } from '../schema/index.js';
import { type Level, RULES, type Rule } from './rules.js';
import type { ChangeKey, Sides, SpecChange } from './types.js';

/** What has changed, by its name and by where it stands in each spec. */
export interface Subject extends Pick<SpecChange, 'at' | 'owner' | 'schema' | 'newOwner' | 'field' | 'alternative'> {
  pointers: Sides<string>;
  /** If operations share it, the place where it is written. Its changes are then one entry for all of them. */
  sharedAs?: string;
}

/** A change as one request or reply meets it. */
export interface Difference extends Subject, ChangeKey, Pick<SpecChange, 'level' | 'message'> {}

export interface Details {
  keyword?: string;
  from?: Json;
  to?: Json;
  /** In place of the rule's own. */
  level?: Level;
  /** If the rule calls it a break, it is a warning. */
  isUnsure?: boolean;
}

export type Note = (rule: Rule, subject: Subject, message: string, details?: Details) => void;

/** Gives the function by which a comparison says what it has found. */
export function notingInto(keep: (difference: Difference) => void, direction: Direction): Note {
  return (rule, subject, message, { isUnsure, level = RULES[rule][direction], ...details } = {}) =>
    keep({ ...subject, ...details, rule, message, level: isUnsure && level === 'breaking' ? 'warning' : level });
}

export function mapSides<T, U>({ before, after }: Sides<T>, change: (one: T, side: keyof Sides<T>) => U): Sides<U> {
  return { before: change(before, 'before'), after: change(after, 'after') };
}

/** An old client writes requests for the new server, and reads its replies. All that is sent must be accepted. */
export function rolesOf<T>({ before, after }: Sides<T>, direction: Direction): { sent: T; accepted: T } {
  return direction === 'request' ? { sent: before, accepted: after } : { sent: after, accepted: before };
}

export function sidesOf<T>(sent: T, accepted: T, direction: Direction): Sides<T> {
  return direction === 'request' ? { before: sent, after: accepted } : { before: accepted, after: sent };
}

/** Notes whether a parameter, a body, a header or a field came, went, or changed between required and optional. */
export function notePresence(
  { before, after }: Sides<{ required: boolean } | undefined>,
  subject: Subject,
  note: Note,
): void {
  if (before && !after) note('removed', subject, 'was removed');
  else if (!before && after?.required) note('added-as-required', subject, 'was added, and is required');
  else if (!before && after) note('added', subject, 'was added');
  else if (!before?.required && after?.required) note('now-required', subject, 'is now required');
  else if (before?.required && !after?.required) note('now-optional', subject, 'is now optional');
}
