import { shorten, stringifyJson } from '../../core/index.js';
import { textsMatching } from '../../openapi/index.js';
import { below, brokenAssertion, compilePattern, own } from '../../schema/index.js';
import { mapSides, rolesOf } from '../difference.js';
import type { Sides } from '../types.js';
import type { Scope } from './comparison.js';
import { compareFormats } from './formats.js';
import { allOfKeyword, compareCounts, movementOf, noteKeyword, placeOfKeyword, unshared } from './keywords.js';
import { type Part, memberPart, orOpen } from './part.js';
import type { Shape } from './value.js';

const FORMAT_LENGTHS: Record<string, [number, number]> = {
  uuid: [36, 36],
  date: [10, 10],
  'date-time': [20, Infinity],
  email: [3, Infinity],
  uri: [2, Infinity],
};
const MATCHES_ALL = /^\^?(\.|\[\\s\\S\])\*\$?$/;
/** The lengths of the texts that are tried against a changed pattern. */
const TRIED_LENGTHS = [0, 40, 300];

export function compareStrings(shapes: Sides<Shape>, scope: Scope): void {
  const { format = '' } = shapes.before.merged;
  compareCounts(
    shapes,
    'Length',
    scope,
    format === shapes.after.merged.format ? own(FORMAT_LENGTHS, format) : undefined,
  );
  compareFormats(shapes, scope);
  comparePatterns(shapes, scope);
  if (!shapes.before.merged.contentSchema && !shapes.after.merged.contentSchema) return;
  scope.descend(mapSides(shapes, ({ parts }) => orOpen(parts.flatMap(contentOf), parts[0] as Part, '')));
}

function contentOf(part: Part): Part[] {
  const { contentSchema } = part.schema;
  return contentSchema ? [memberPart(part, below(part, contentSchema, 'contentSchema'), '')] : [];
}

/** Whether one pattern takes all that another takes cannot be told in general. One text that it refuses settles it. */
function comparePatterns(shapes: Sides<Shape>, scope: Scope): void {
  const patterns = mapSides(shapes, (shape) => allOfKeyword(shape, 'pattern').filter((one) => !MATCHES_ALL.test(one)));
  const differing = unshared(patterns);
  const movement = movementOf(differing);
  if (!movement) return;
  const subject = placeOfKeyword(shapes, 'pattern');
  const details = { keyword: 'pattern', from: differing.before[0], to: differing.after[0] };
  if (movement !== 'changed') return noteKeyword(movement, subject, details, scope);
  const refused = refusedText(rolesOf(shapes, scope.direction).sent, rolesOf(differing, scope.direction).accepted);
  const remark = refused === undefined ? undefined : `${stringifyJson(shorten(refused, 60))} fits only one of them`;
  noteKeyword(movement, subject, { ...details, remark, isUnsure: refused === undefined }, scope);
}

function refusedText({ merged, value }: Shape, patterns: string[]): string | undefined {
  const { minLength = 0, maxLength = Infinity, pattern: written = '' } = merged;
  const expression = compilePattern(written);
  if (!expression) return undefined;
  for (const length of TRIED_LENGTHS) {
    const least = Math.min(Math.max(length, minLength), maxLength);
    for (const text of textsMatching(expression, least, maxLength, 0)) {
      const isRefused = patterns.some((pattern) => brokenAssertion(text, { pattern })?.keyword === 'pattern');
      if (isRefused && value.fits(text)) return text;
    }
  }
  return undefined;
}
