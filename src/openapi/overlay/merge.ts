// How the value of an `update` or a `copy` joins its target.
import { type Json, type Keys, isObject } from '../../core/index.js';
import type { Part } from './part.js';

type Kind = 'a map' | 'a list' | 'a plain value';

export function kindOf(value: Json): Kind {
  if (Array.isArray(value)) return 'a list';
  return isObject(value) ? 'a map' : 'a plain value';
}

export interface Target {
  keys: Keys;
  part: Part;
  /** The root has none. */
  parent?: Part;
}

export interface MergeRules {
  /** Whether values of different kinds clash below the target too. Otherwise the new one replaces the old. */
  isStrict: boolean;
  onClash(target: Target, given: Part): never;
}

/** `given` becomes part of the document, so each target needs a copy of its own. */
export function merge(target: Target, given: Part, rules: MergeRules): void {
  const { value } = target.part;
  if (Array.isArray(value) && !Array.isArray(given.value)) target.part.append(given);
  else mergeValues(target, given, rules, true);
}

function mergeValues(target: Target, given: Part, rules: MergeRules, isStrict: boolean): void {
  const { part, parent, keys } = target;
  const kind = kindOf(part.value);
  const replace = (): void => (parent ? parent.set(keys.at(-1) as string, given) : rules.onClash(target, given));
  // An empty YAML value counts as absent, as everywhere in a spec.
  if (part.value === null) return replace();
  if (kind !== kindOf(given.value)) {
    // The Overlay Specification's own example leaves `components` as it is with an empty value.
    if (given.value === null && kind !== 'a plain value') return;
    return isStrict ? rules.onClash(target, given) : replace();
  }
  if (kind === 'a plain value') return replace();
  for (const [key, member] of given.entries()) {
    const old = part.member(key);
    if (kind === 'a list') part.append(member);
    else if (old) mergeValues({ keys: [...keys, key], part: old, parent: part }, member, rules, rules.isStrict);
    else part.set(key, member);
  }
}
