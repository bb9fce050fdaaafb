import { type Keys, type Place, appendPointer } from '../../core/index.js';

/** The place of a map, unless the rule at `keys` in it is written in another file, as those of an overlay are. */
export function placeOfRule(placeOf: (keys: Keys) => Place, keys: Keys): Place {
  const [ofMap, ofRule] = [placeOf([]), placeOf(keys)];
  return ofRule.file === ofMap.file ? ofMap : ofRule;
}

/** Where the rule is written that a request or a reply has broken. `pointer` leads to its schema or parameter. */
export function placeOfFault(
  locate: (pointer: string) => Place,
  { pointer = '#', keyword, keys = [] }: { pointer?: string; keyword?: string; keys?: Keys },
): Place {
  if (keyword === undefined) return locate(pointer);
  const missing = keyword === 'required' ? keys.slice(-1) : [];
  return placeOfRule((below) => locate(appendPointer(pointer, ...below)), [keyword, ...missing]);
}
