import { type FlatSchema, type Schema, type Schemas, compilePattern, compositionOf } from '../../schema/index.js';
import { LOWER, MAX_LENGTH, textsMatching } from './patterns.js';
import { suggestTexts } from './suggestions.js';
import type { SamplePlace } from './types.js';

export function patternsOf(schema: Schema, schemas: Schemas): RegExp[] {
  return compositionOf(schema, schemas).parts.flatMap(({ pattern }) => (pattern && compilePattern(pattern)) || []);
}

function resize(text: string, least: number, most: number, { format }: Schema, variant: number): string {
  if (format === 'byte' || format === 'base64')
    return text
      .replaceAll('=', 'A')
      .padEnd(Math.ceil(least / 4) * 4, 'A')
      .slice(0, most - (most % 4));
  if (text.length < least)
    return text.includes('@') ? text.padStart(least, 'x') : text.padEnd(least, /^\d+$/.test(text) ? '0' : 'x');
  if (variant === 0) return text.slice(0, most);
  return (text.slice(0, Math.max(most - 2, 0)) + (variant + 370).toString(36)).slice(-most);
}

function* withoutRepeats(texts: Iterable<string>): Generator<string> {
  const seen = new Set<string>();
  for (const text of texts) {
    if (seen.has(text)) continue;
    seen.add(text);
    yield text;
  }
}

export function* textsFor(flat: FlatSchema, schemas: Schemas, { name, variant }: SamplePlace): Generator<string> {
  const least = Math.min(Number(flat.minLength ?? 0), MAX_LENGTH);
  const most = Math.min(Number(flat.maxLength ?? MAX_LENGTH), MAX_LENGTH);
  const suggested = suggestTexts(flat, name, variant);
  yield* suggested;
  yield* suggested.map((text) => resize(text, least, most, flat, variant));
  // Most attempts at a simple pattern give the same text, and a long text is slow to judge.
  for (const pattern of patternsOf(flat, schemas)) yield* withoutRepeats(textsMatching(pattern, least, most, variant));
  yield LOWER.charAt(variant % LOWER.length).repeat(Math.min(Math.max(least, 1), most));
}
