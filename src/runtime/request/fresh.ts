import { type Json, cached } from '../../core/index.js';
import type { FreshValue } from '../../schema/index.js';

/** Makes a value that differs from run to run. `random` gives numbers from 0 up to 1. */
export function makeFresh(recipe: FreshValue, random: () => number, named = new Map<string, string>()): Json {
  const below = (limit: number): number => Math.floor(random() * limit);
  function pick(alphabet: string, length: number): string {
    const letters = [...alphabet];
    return Array.from({ length }, () => letters[below(letters.length)]).join('');
  }

  if (recipe.kind === 'integer') return recipe.min + below(recipe.max - recipe.min + 1);
  if (recipe.kind === 'text') {
    const texts = recipe.parts.map((part) => {
      if (typeof part === 'string') return part;
      const letters = (): string => pick(part.alphabet, part.length);
      return part.name === undefined ? letters() : cached(named, part.name, letters);
    });
    return texts.join('');
  }
  const hex = (length: number): string => pick('0123456789abcdef', length);
  return `${hex(8)}-${hex(4)}-4${hex(3)}-${pick('89ab', 1)}${hex(3)}-${hex(12)}`;
}
