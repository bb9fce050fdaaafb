import { InputError, type Json, type Keys, type Place } from '../../core/index.js';

export const MAX_DEPTH = 256;

/** Where the parts of a document stand. It costs more than the value, so it is made only when a line is asked for. */
export interface Outline {
  /** Of the key, for a value in a map. */
  line: number;
  children?: Map<string, Outline>;
  /** The line where the same key stood before. */
  replaces?: number;
  /** A JSON number as it was typed. */
  digits?: string;
}

export interface Parsed {
  value: Json;
  outline(): Outline;
  /** A scalar as it was typed, where that may differ from its usual spelling. */
  spelling(keys: Keys): string | undefined;
  /** Whether the outline is worth searching for repeated and unreadable keys. */
  hasOddKeys: boolean;
}

export function addChild(parent: Outline, key: string, child: Outline): void {
  parent.children ??= new Map();
  const earlier = parent.children.get(key);
  if (earlier) child.replaces = earlier.line;
  parent.children.set(key, child);
}

/** The part at `keys`, or the nearest one above it. */
export function nearestPart(outline: Outline, keys: Keys): Outline {
  let part = outline;
  for (const key of keys) {
    const child = part.children?.get(String(key));
    if (!child) break;
    part = child;
  }
  return part;
}

export function lineAt(text: string, offset: number): number {
  return text.slice(0, offset).split('\n').length;
}

export function tooDeep(place: Place): InputError {
  const message = `The document is nested deeper than the limit of ${MAX_DEPTH} levels.`;
  return new InputError({ code: 'nested-too-deep', message, place, hint: 'Move the inner part out.' });
}

export function once<T>(make: () => T): () => T {
  let made: T | undefined;
  return () => {
    made ??= make();
    return made;
  };
}
