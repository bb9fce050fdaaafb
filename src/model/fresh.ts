import type { FreshValue } from '../schema/index.js';

/** With fewer possible values, the one that is drawn may well be that of an old record. */
const ENOUGH_VALUES = 1e6;

/** Whether a value of this recipe marks one record: no other has it, so a reply that shows it shows that record. */
export function isMark(recipe: FreshValue | undefined): boolean {
  if (!recipe) return false;
  if (recipe.kind === 'uuid') return true;
  if (recipe.kind === 'integer') return recipe.max - recipe.min >= ENOUGH_VALUES;
  const choices = recipe.parts.map((part) => (typeof part === 'string' ? 1 : part.alphabet.length ** part.length));
  return choices.reduce((product, count) => product * count, 1) >= ENOUGH_VALUES;
}
