// Outside JSON every value is written as text, so `5` is a number and a string alike.
import { type Json, toText } from '../../core/index.js';
import type { Scope } from './comparison.js';
import type { Shape, Value } from './value.js';

/** A number or a boolean is no longer than this as text. */
const LONGEST_NUMBER = 25;

/** Whether `other` takes all the values of a shape, where every value is written as text. */
export function passesAsText({ kind, listed }: Shape, other: Value, scope: Scope): boolean {
  if (scope.notation === 'json' || kind === 'array' || kind === 'object') return false;
  if (listed) return listed.every((one) => fitsAsWritten(one, other, scope));
  return other.shapes.some(({ kind: theirs, listed: only, merged }) => {
    const { minLength = 0, maxLength = Infinity, pattern, format, not } = merged;
    return theirs === 'string' && !(only ?? pattern ?? format ?? not) && minLength <= 1 && maxLength >= LONGEST_NUMBER;
  });
}

export function fitsAsWritten(one: Json, value: Value, { notation }: Scope): boolean {
  if (value.fits(one)) return true;
  if (notation === 'json' || typeof one === 'object') return false;
  if (typeof one !== 'string') return value.fits(toText(one));
  return /^(true|false|-?\d+(\.\d+)?)$/.test(one) && value.fits(JSON.parse(one.replace(/(?<=^-?)0+(?=\d)/, '')));
}
