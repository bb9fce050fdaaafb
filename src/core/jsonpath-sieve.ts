// What a filter asks of single fields, so that an index can rule out most elements before the library sees them.
// A sieve may let through an element that the filter refuses, but never holds back one that it takes.
import type { AnyNode } from 'acorn';
import { acorn } from './acorn.js';
import { remembered } from './cache.js';
import type { Segment, Selector } from './jsonpath-syntax.js';
import { ELEMENT, FAILS, type Scope, constantOf, fieldOf, termOf } from './jsonpath-terms.js';

export type Sieve = FieldTest | { all: Sieve[] } | { any: Sieve[] };

/** Only an object or a list that has the field can pass. */
export interface FieldTest {
  field: string[];
  passes(value: unknown): boolean;
  /** The only text that passes, if the test is a comparison with one. */
  text?: string;
}

const parseFilter = remembered((query): AnyNode | null => {
  // The library reads `a?.b` as `a.b`.
  const code = query
    .slice(1)
    .replaceAll('@', ELEMENT)
    .replace(/\?\.(?=[a-z])/gi, '.');
  try {
    return acorn().parseExpressionAt(code, 0, { ecmaVersion: 2024 });
  } catch {
    return null;
  }
});

/** Undefined if the segment may select anything. */
export function sieveOf({ selectors }: Segment): Sieve | undefined {
  return anyOf(selectors.map(filterSieve));
}

/**
 * Whether a selector judges each element by its value alone. `@parent`, `@property` and `@path` look further, and the
 * library takes a parenthesis beside a bracket for a path inside the filter.
 */
export function judgesEachAlone(selector: Selector): boolean {
  return 'query' in selector && /^[*?]/.test(selector.query) && !/@\w|\[\(|\)\]/.test(selector.query);
}

/** As a filter reads it: text has a `length`, and a missing step gives undefined. */
export function readField(element: unknown, field: string[]): unknown {
  return field.reduce((owner, key) => (owner as Record<string, unknown> | undefined)?.[key], element);
}

function filterSieve(selector: Selector): Sieve | undefined {
  if (!('query' in selector) || !selector.literals || !judgesEachAlone(selector)) return undefined;
  const filter = parseFilter(selector.query);
  return filter ? conditionSieve(filter, selector.literals) : undefined;
}

function conditionSieve(node: AnyNode, literals: Scope['literals']): Sieve | undefined {
  if (node.type !== 'LogicalExpression' || node.operator === '??') return fieldTest(node, literals);
  const sides = [node.left, node.right].map((side) => conditionSieve(side, literals));
  return node.operator === '&&' ? allOf(sides) : anyOf(sides);
}

function allOf(sieves: (Sieve | undefined)[]): Sieve | undefined {
  const all = sieves.flatMap((sieve) => (sieve && 'all' in sieve ? sieve.all : (sieve ?? [])));
  return all.length > 1 ? { all } : all[0];
}

function anyOf(sieves: (Sieve | undefined)[]): Sieve | undefined {
  if (!sieves.every((sieve) => sieve !== undefined)) return undefined;
  return sieves.length > 1 ? { any: sieves } : sieves[0];
}

function fieldTest(node: AnyNode, literals: Scope['literals']): FieldTest | undefined {
  const scope: Scope = { literals, fields: new Map() };
  const term = termOf(node, scope);
  const [field, ...others] = scope.fields.values();
  if (!term || !field || others.length > 0 || scalarsMayHave(field)) return undefined;
  const passes = (value: unknown): boolean => {
    try {
      const result = term(value);
      return result !== FAILS && Boolean(result);
    } catch {
      return false;
    }
  };
  return passes(undefined) ? undefined : { field, passes, text: comparedText(node, scope) };
}

/** The index holds no texts or numbers, which have fields such as `length`. Even a missing value has `valueOf`. */
function scalarsMayHave(field: string[]): boolean {
  const [first] = field;
  if (first === undefined || /^\d/.test(first)) return true;
  return first in String.prototype || first in Number.prototype || field.some((key) => key in Object.prototype);
}

function comparedText(node: AnyNode, scope: Scope): string | undefined {
  if (node.type !== 'BinaryExpression' || !['==', '==='].includes(node.operator)) return undefined;
  const [field, other] = fieldOf(node.left, scope) ? [node.left, node.right] : [node.right, node.left];
  const text = constantOf(other, scope);
  return fieldOf(field, scope) && typeof text === 'string' ? text : undefined;
}
