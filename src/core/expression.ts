// The JavaScript expressions of `expect.that`, and what each one reads.
import type { AnyNode, MemberExpression } from 'acorn';
import { acorn } from './acorn.js';
import { cached } from './cache.js';
import { SUBJECT_NAMES } from './expression-subjects.js';
import type { Keys } from './pointer.js';

export interface Expression {
  /** As the user wrote it. */
  source: string;
  /** The expression alone, without a final comment or semicolon. */
  code: string;
  /** Each path that it reads, such as `body.lines[0]`, with its keys. */
  paths: Record<string, Keys>;
  /** All that it reads from `vars`. */
  variables: string[];
  /**
   * Those that it reads without asking whether they are set, as `vars.a ?? 0`, `!vars.a` and `vars.a === undefined` do.
   * Without one of them, `body.id !== vars.id` would hold for any reply.
   */
  requiredVariables: string[];
  /** Set if it compares `body` with a text, or its type with `'string'`. */
  expectsText?: boolean;
}

const parsed = new Map<string, Expression>();

/** Throws a `SyntaxError` that says what is wrong. Nothing is run. */
export function parseExpression(source: string): Expression {
  return cached(parsed, source, () => analyse(source));
}

function analyse(source: string): Expression {
  const { ancestor } = acorn();
  const root = parse(source);
  const paths: Expression['paths'] = {};
  const variables = new Set<string>();
  const optional = new Set<string>();
  let expectsText: true | undefined;
  ancestor(root, {
    Identifier({ name }, _, ancestors) {
      const chain = (ancestors as AnyNode[]).toReversed();
      if (!SUBJECT_NAMES.includes(name) || chain.some((node) => hasParameter(node, name))) return;
      const keys = keysAfter(chain);
      const { start, end } = chain[keys.length] as AnyNode;
      paths[source.slice(start, end)] = [name, ...keys];
      if (name === 'body' && isComparedAsText(chain)) expectsText = true;
      if (name !== 'vars' || keys[0] === undefined) return;
      variables.add(String(keys[0]));
      if (asksIfSet(chain.slice(1))) optional.add(String(keys[0]));
    },
  });
  return {
    source,
    code: source.slice(root.start, root.end),
    paths,
    variables: [...variables],
    requiredVariables: [...variables].filter((name) => !optional.has(name)),
    expectsText,
  };
}

function parse(source: string): AnyNode {
  const { parseExpressionAt, tokTypes, tokenizer } = acorn();
  const options = { ecmaVersion: 2024, strict: true } as const;
  const root = parseExpressionAt(source, 0, { ...options, preserveParens: true });
  const rest = [...tokenizer(source.slice(root.end), options)];
  if (rest.some(({ type }) => type !== tokTypes.semi)) throw new SyntaxError('more follows its end');
  // Either would be true for any reply.
  if (root.type === 'AssignmentExpression') throw new SyntaxError('it assigns a value');
  if (root.type === 'ArrowFunctionExpression') throw new SyntaxError('it is a function, which nothing calls');
  return root;
}

/** In `body.some((status) => status.ok)`, `status` is not the reply's. */
function hasParameter(node: AnyNode, name: string): boolean {
  return 'params' in node && node.params.some((one) => one.type === 'Identifier' && one.name === name);
}

/** The fixed keys that follow a name, up to a method. `chain` is that name's node, then the nodes around it. */
function keysAfter(chain: AnyNode[]): Keys {
  const [node, member, outer] = chain;
  if (member?.type !== 'MemberExpression' || member.object !== node) return [];
  const key = keyOf(member);
  const isMethod = outer?.type === 'CallExpression' && outer.callee === member;
  return key === undefined || isMethod ? [] : [key, ...keysAfter(chain.slice(1))];
}

function keyOf({ property, computed }: MemberExpression): string | number | undefined {
  if (property.type === 'Identifier') return computed ? undefined : property.name;
  if (property.type === 'Literal') return typeof property.value === 'number' ? property.value : String(property.value);
  const isPlainText = property.type === 'TemplateLiteral' && property.expressions.length === 0;
  return isPlainText ? String(property.quasis[0]?.value.cooked) : undefined;
}

/** Whether a value, the first node of `chain`, stands where it may be undefined. */
function asksIfSet([node, parent, ...outer]: AnyNode[]): boolean {
  switch (parent?.type) {
    case 'ParenthesizedExpression':
    case 'ChainExpression':
      return asksIfSet([parent, ...outer]);
    case 'LogicalExpression':
      return parent.left === node || asksIfSet([parent, ...outer]);
    case 'ConditionalExpression':
      return parent.test === node;
    case 'UnaryExpression':
      return parent.operator === '!' || parent.operator === 'typeof';
    case 'MemberExpression':
      return parent.object === node && parent.optional;
    case 'BinaryExpression':
      return /^[!=]==?$/.test(parent.operator) && [parent.left, parent.right].some(isNothing);
    default:
      return false;
  }
}

function isComparedAsText([, parent, outer]: AnyNode[]): boolean {
  const isTypeOf = parent?.type === 'UnaryExpression' && parent.operator === 'typeof';
  const comparison = isTypeOf ? outer : parent;
  if (comparison?.type !== 'BinaryExpression' || !/^[!=]==?$/.test(comparison.operator)) return false;
  const literals = [comparison.left, comparison.right].flatMap((side) => (side.type === 'Literal' ? [side.value] : []));
  return literals.some((value) => (isTypeOf ? value === 'string' : typeof value === 'string'));
}

function isNothing(node: AnyNode): boolean {
  return node.type === 'Identifier' ? node.name === 'undefined' : node.type === 'Literal' && node.raw === 'null';
}
