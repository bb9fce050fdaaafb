import picocolors from 'picocolors';
import type { Host, Terminal } from './host.js';

export type Colors = ReturnType<typeof picocolors.createColors>;

export const NO_COLORS: Colors = picocolors.createColors(false);

/** Characters that move the cursor, break a line or reorder the text around them. */
const CONTROL = /[\p{Cc}\p{Cs}\p{Zl}\p{Zp}\u202a-\u202e\u2066-\u2069]/u;
/** CI servers obey `::command` at the start of a line, and `##[`, `##vso[` or `##teamcity[` anywhere in it. */
const CI_COMMAND = /#(?=#[a-zA-Z]{0,8}\[)|:(?=:[a-zA-Z])(?<=^\s*:)/u;
const UNPRINTABLE = new RegExp(`${CONTROL.source}|${CI_COMMAND.source}`, 'gu');
const SHORT_ESCAPES: Record<string, string> = { '\n': '\\n', '\r': '\\r', '\t': '\\t' };

/** Outside text as one harmless line: each control character is spelled out. */
export function printable(text: string): string {
  return text.replace(
    UNPRINTABLE,
    (character) => SHORT_ESCAPES[character] ?? `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

export function colorsFor({ env }: Host, terminal: Terminal): Colors {
  if (env.NO_COLOR) return NO_COLORS;
  if (env.FORCE_COLOR) return picocolors.createColors(!['0', 'false'].includes(env.FORCE_COLOR));
  return picocolors.createColors(Boolean(terminal.isTTY) && env.TERM !== 'dumb');
}

/** Text as one word of a shell line, itself free of control characters. */
export function shellWord(text: string): string {
  if (/^[\w@%+:,./-][\w@%+=:,./-]*$/.test(text)) return text;
  if (printable(text) === text) return `'${text.replaceAll("'", "'\\''")}'`;
  const asBytes = (character: string): string => Buffer.from(character).toString('hex').replace(/../g, '\\x$&');
  const escaped = text
    .replace(/['\\]/g, '\\$&')
    .replace(UNPRINTABLE, (found) => SHORT_ESCAPES[found] ?? asBytes(found));
  return `$'${escaped}'`;
}

/** At most `limit` UTF-16 units, with no character cut in half. */
export function shorten(text: string, limit: number): string {
  return text.length <= limit ? text : `${text.slice(0, limit - 1).replace(/[\ud800-\udbff]$/, '')}…`;
}
