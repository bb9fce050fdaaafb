// The keywords that judge no value, and still matter to a client.
import { type Json, stringifyJson } from '../../core/index.js';
import { type Schema, fingerprint } from '../../schema/index.js';
import { mapSides } from '../difference.js';
import type { Sides } from '../types.js';
import type { Scope } from './comparison.js';
import { placeOf } from './places.js';
import type { Value } from './value.js';

export function compareAnnotations(values: Sides<Value>, { note, notation }: Scope): void {
  // A lone alternative is how 3.1 says "this schema or null", so what it says holds for the value.
  const parts = mapSides(values, ({ shapes: [first, second], common }) => (first && !second ? first.parts : common));
  function changeOf<K extends keyof Schema>(keyword: K) {
    const holds = (schema: Schema): boolean => schema[keyword] !== undefined;
    const { before, after } = mapSides(parts, (some) => some.find(({ schema }) => holds(schema))?.schema[keyword]);
    return { from: before, to: after, subject: () => placeOf(parts, holds) };
  }

  const deprecated = changeOf('deprecated');
  if (deprecated.to && !deprecated.from) note('deprecated', deprecated.subject(), 'is now deprecated');

  const { from, to, subject } = changeOf('default');
  if (from !== undefined && to !== undefined && !isEqual(from, to)) {
    const message = `had the default ${stringifyJson(from)}, and now has ${stringifyJson(to)}`;
    note('default-changed', subject(), message, { keyword: 'default', from, to });
  }

  if (notation !== 'xml') return;
  const xml = changeOf('xml');
  // A prefix only stands for its namespace.
  const [old, now] = [xml.from, xml.to].map(({ prefix: _, ...hints } = {}) => hints) as [Json, Json];
  if (isEqual(old, now)) return;
  const message = `was written in XML as ${stringifyJson(old)}, and is now as ${stringifyJson(now)}`;
  // A name that one side leaves out may be the one that it gets anyway.
  note('serialisation-changed', xml.subject(), message, {
    keyword: 'xml',
    from: old,
    to: now,
    isUnsure: onlyNames(old, now),
  });
}

const isEqual = (one: Json, other: Json): boolean => fingerprint(one) === fingerprint(other);

function onlyNames(old: Json, now: Json): boolean {
  const [{ name: oldName, ...oldRest }, { name: newName, ...newRest }] = [old, now] as [
    Record<string, Json>,
    Record<string, Json>,
  ];
  return (oldName === undefined || newName === undefined) && isEqual(oldRest, newRest);
}
