// Turns the common tests of one field into functions, which are far quicker than the library's evaluator. Where the
// library gives a value, a term gives the same. Where the library throws, a term may give anything.
import type { AnyNode, BinaryExpression, CallExpression, LogicalExpression, MemberExpression } from 'acorn';
import { cached } from './cache.js';
import { PATTERNS } from './jsonpath.js';

/** What is known while one test of a filter is read. */
export interface Scope {
  literals: Record<string, unknown>;
  /** The fields that the test has read, by their keys as JSON. */
  fields: Map<string, string[]>;
}

/** A part of a test, as a function of the value of its field. */
type Term = (value: unknown) => unknown;

/** Stands for `@`, which JavaScript does not allow. */
export const ELEMENT = '_element';

/** The result of a term at which the library would throw. Throwing for each element would be slow. */
export const FAILS = Symbol('fails');

/** They change nothing, so it does not matter how often they are called. */
const METHODS = new Set(
  'at endsWith includes indexOf join match replace search slice split startsWith test toLowerCase toUpperCase trim'.split(
    ' ',
  ),
);

/* oxlint-disable eqeqeq -- a filter's `==` is JavaScript's */
const COMPARISONS: Record<string, (left: never, right: never) => boolean> = {
  '==': (left, right) => left == right,
  '!=': (left, right) => left != right,
  '===': (left, right) => left === right,
  '!==': (left, right) => left !== right,
  '<': (left, right) => left < right,
  '<=': (left, right) => left <= right,
  '>': (left, right) => left > right,
  '>=': (left, right) => left >= right,
};
/* oxlint-enable eqeqeq */

/** Undefined for code that is left to the library. */
export function termOf(node: AnyNode, scope: Scope): Term | undefined {
  const constant = constantOf(node, scope);
  if (constant !== undefined) return () => constant;
  const field = fieldOf(node, scope);
  if (field) {
    scope.fields.set(JSON.stringify(field), field);
    return (value) => value;
  }
  if (node.type === 'CallExpression') return callTerm(node, scope);
  if (node.type === 'MemberExpression') return memberTerm(node, scope);
  if (node.type === 'LogicalExpression') return fallbackTerm(node, scope);
  return node.type === 'BinaryExpression' ? comparisonTerm(node, scope) : undefined;
}

/** As in `@.name.split(' ')[1]`. */
function memberTerm(node: MemberExpression, scope: Scope): Term | undefined {
  const owner = termOf(node.object, scope);
  const key = keyOf(node, scope);
  if (!owner || key === undefined) return undefined;
  return (value) => (owner(value) as Record<string, unknown> | undefined)?.[key];
}

/** As in `(@.name || '').trim()`. */
function fallbackTerm(node: LogicalExpression, scope: Scope): Term | undefined {
  const [left, right] = [termOf(node.left, scope), termOf(node.right, scope)];
  if (node.operator !== '||' || !left || !right) return undefined;
  return (value) => left(value) || right(value);
}

function comparisonTerm(node: BinaryExpression, scope: Scope): Term | undefined {
  const compare = COMPARISONS[node.operator];
  const [left, right] = [termOf(node.left, scope), termOf(node.right, scope)];
  if (!compare || !left || !right) return undefined;
  return (value) => {
    const one = left(value);
    const other = right(value);
    return one === FAILS || other === FAILS ? FAILS : compare(one as never, other as never);
  };
}

function callTerm({ callee, arguments: written }: CallExpression, scope: Scope): Term | undefined {
  const terms = written.map((argument) => termOf(argument, scope));
  if (!terms.every((term) => term !== undefined)) return undefined;
  if (callee.type === 'Identifier') return patternTerm(callee.name, terms);
  if (callee.type !== 'MemberExpression') return undefined;
  const name = keyOf(callee, scope) ?? '';
  const owner = termOf(unguarded(callee.object), scope);
  if (!owner || !METHODS.has(name)) return undefined;
  return (value) => {
    const self = owner(value) as Record<string, unknown> | undefined;
    const method = self?.[name];
    if (typeof method !== 'function') return FAILS;
    const values = terms.map((term) => term(value));
    return method.apply(self, values);
  };
}

function patternTerm(name: string, [subject, pattern]: Term[]): Term | undefined {
  if ((name !== 'match' && name !== 'search') || !subject || !pattern) return undefined;
  const compile = PATTERNS[name];
  const compiled = new Map<unknown, RegExp>();
  return (value) => {
    const text = subject(value);
    const source = pattern(value) as string;
    return typeof text === 'string' && cached(compiled, source, () => compile(source)).test(text);
  };
}

export function constantOf(node: AnyNode, scope: Scope): unknown {
  if (node.type === 'Identifier')
    return Object.hasOwn(scope.literals, node.name) ? scope.literals[node.name] : undefined;
  // The library reads some spellings of numbers, such as 010, in its own way.
  if (node.type === 'Literal') return String(node.value) === node.raw ? node.value : undefined;
  if (node.type === 'ArrayExpression') {
    const elements = node.elements.map((element) => (element ? constantOf(element, scope) : undefined));
    return elements.includes(undefined) ? undefined : elements;
  }
  if (node.type !== 'UnaryExpression' || node.operator !== '-') return undefined;
  const number = constantOf(node.argument, scope);
  return typeof number === 'number' ? -number : undefined;
}

/** The keys of `@.a.b`. */
export function fieldOf(node: AnyNode, scope: Scope): string[] | undefined {
  if (node.type === 'Identifier') return node.name === ELEMENT ? [] : undefined;
  if (node.type !== 'MemberExpression') return undefined;
  const above = fieldOf(unguarded(node.object), scope);
  const key = keyOf(node, scope);
  return above && key !== undefined ? [...above, key] : undefined;
}

function keyOf({ computed, property }: MemberExpression, scope: Scope): string | undefined {
  if (computed) return constantOf(property, scope)?.toString();
  return property.type === 'Identifier' ? property.name : undefined;
}

/** Without the `_some(…)` that `parsePath` puts around the owner of each key. */
function unguarded(node: AnyNode): AnyNode {
  const isGuard = node.type === 'CallExpression' && node.callee.type === 'Identifier' && node.callee.name === '_some';
  return (isGuard && node.arguments[0]) || node;
}
