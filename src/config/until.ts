// `until`: the day on which something that a user has accepted blocks again.
import { InputError, type Keys } from '../core/index.js';
import type { Source } from './source/index.js';

const MONTHS = 'january february march april may june july august september october november december'.split(' ');
const WEEKDAY = /^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? /;
/** YAML writers and spreadsheets add one to a date. */
const TIME = /(t|,? )\d\d?:\d\d(:\d\d(\.\d+)?)? ?([ap]m)? ?(z|utc|gmt|[+-]\d\d?(:?\d\d)?)?$/;

/** The date at `keys` as `2030-03-01`, or undefined if there is none. Throws if it is not exactly one day. */
export function readUntil(source: Source, keys: Keys): string | undefined {
  const typed = source.writtenAt(keys)?.trim();
  if (!typed || /^(null|~)$/i.test(typed)) return undefined;
  const days = [...new Set(readingsOf(typed).flatMap((parts) => toDay(parts) ?? []))];
  if (days.length === 1) return days[0];
  const isAmbiguous = days.length > 1;
  throw new InputError({
    code: 'invalid-date',
    message: `"${typed}" ${isAmbiguous ? `may mean ${days.join(' or ')}` : 'is not a date'}.`,
    place: source.placeOf(keys),
    hint: `Write the year, the month and the day, like ${days[0] ?? '2030-03-01'}.`,
  });
}

/** Whether the day has begun, in UTC, at a time in Unix milliseconds. */
export function hasExpired(until: string | undefined, at: number): boolean {
  return until !== undefined && at >= Date.parse(until);
}

/** Each way to read a text as a year, a month and a day. */
function readingsOf(typed: string): string[][] {
  const text = typed.normalize('NFKC').toLowerCase().replace(WEEKDAY, '').replace(TIME, '');
  const spaced = text.replace(/^(\d{4})(\d\d)(\d\d)$/, '$1 $2 $3').replace(/(?<=\d)(st|nd|rd|th)\b/, '');
  const parts = spaced.split(/[\s,./\p{Pd}]+/u).filter(Boolean);
  const [first = '', second = '', third = ''] = parts;
  if (parts.length !== 3) return [];
  if (/^\d{4}$/.test(first)) return [parts];
  return [
    [third, second, first],
    [third, first, second],
  ];
}

function toDay([year = '', month = '', day = '']: string[]): string | undefined {
  const named = month.length >= 3 ? MONTHS.findIndex((name) => name.startsWith(month)) + 1 : 0;
  const text = `${year}-${String(named || month).padStart(2, '0')}-${day.padStart(2, '0')}`;
  // `Date` takes 30 February for a day in March.
  return /^\d{4}-\d\d-\d\d$/.test(text) && new Date(text).toJSON()?.startsWith(text) ? text : undefined;
}
