// The keywords that judge no value, and still matter to a client.
import { type Json, stringifyJson } from '../../core/index.js';
import { type Schema, fingerprint } from '../../schema/index.js';
import { type Subject, mapSides } from '../difference.js';
import type { Sides } from '../types.js';
import type { Scope } from './comparison.js';
import { type Part, fieldStep } from './part.js';
import { placeOf } from './places.js';
import type { Value } from './value.js';

const isEqual = (one: Json, other: Json): boolean => fingerprint(one) === fingerprint(other);

export function compareAnnotations(values: Sides<Value>, scope: Scope): void {
  // A lone alternative is how 3.1 says "this schema or null", so what it says holds for the value.
  const parts = mapSides(values, ({ shapes: [first, second], common }) => (first && !second ? first.parts : common));

  const deprecated = annotation(parts, 'deprecated');
  if (deprecated.to && !deprecated.from) scope.note('deprecated', deprecated.subject(), 'is now deprecated');

  const { from, to, subject } = annotation(parts, 'default');
  if (from !== undefined && !isEqual(from, to ?? null)) {
    const message = `had the default ${stringifyJson(from)}, and now has ${to === undefined ? 'none' : stringifyJson(to)}`;
    scope.note('default-changed', subject(), message, { keyword: 'default', from, to });
  }
  if (scope.notation === 'xml') compareXml(parts, scope);
}

function annotation<K extends keyof Schema>(
  parts: Sides<Part[]>,
  keyword: K,
): { from: Schema[K]; to: Schema[K]; subject(): Subject } {
  const holds = (schema: Schema): boolean => schema[keyword] !== undefined;
  const { before, after } = mapSides(parts, (some) => some.find(({ schema }) => holds(schema))?.schema[keyword]);
  return { from: before as Schema[K], to: after as Schema[K], subject: () => placeOf(parts, holds) };
}

/** A `prefix` only stands for its namespace. */
const XML_HINTS = ['name', 'namespace', 'attribute', 'wrapped', 'text', 'bare'] as const;

function compareXml(parts: Sides<Part[]>, { note }: Scope): void {
  const xml = annotation(parts, 'xml');
  for (const hint of XML_HINTS) {
    const [from, to] = [xml.from?.[hint], xml.to?.[hint]];
    if (from === to || (hint === 'name' && isOwnName([from, to], parts.before))) continue;
    const message = `had the XML ${hint} ${from ?? 'unset'}, and now has it ${to ?? 'unset'}`;
    // Where one side leaves the name out, the spec's author may have forgotten it.
    const isUnsure = hint === 'name' && (from === undefined || to === undefined);
    note('serialisation-changed', xml.subject(), message, { keyword: `xml.${hint}`, from, to, isUnsure });
  }
}

/** Whether one side only spells out the name that the element gets anyway, from its field or its schema. */
function isOwnName([from, to]: unknown[], parts: Part[]): boolean {
  const name = String(from ?? to);
  const isSpelledOut = from === undefined || to === undefined;
  return isSpelledOut && parts.some(({ owner, path }) => (path ? path.endsWith(fieldStep(name)) : owner === name));
}
