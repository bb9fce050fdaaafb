import type { Json } from '../base/json.js';
import type { FreshValue } from './types.js';

/** One outcome of a recipe. `random` gives numbers from 0 up to 1, like `Math.random`. */
export function drawFresh(recipe: FreshValue, random: () => number): Json {
  const below = (limit: number): number => Math.floor(random() * limit);
  const draw = (alphabet: string, length: number): string =>
    Array.from({ length }, () => alphabet.charAt(below(alphabet.length))).join('');
  const hex = (length: number): string => draw('0123456789abcdef', length);

  if (recipe.kind === 'integer') return recipe.min + below(recipe.max - recipe.min + 1);
  if (recipe.kind === 'uuid') return `${hex(8)}-${hex(4)}-4${hex(3)}-${draw('89ab', 1)}${hex(3)}-${hex(12)}`;
  return recipe.parts.map((part) => (typeof part === 'string' ? part : draw(part.alphabet, part.length))).join('');
}
