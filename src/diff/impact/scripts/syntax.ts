// A parsed script, which can be walked from any node outwards. Nothing is run.
import type { AnyNode, CallExpression, Identifier, MemberExpression, Property, VariableDeclarator } from 'acorn';
import { fromLiteral } from '../../../collection/index.js';
import { acorn, cached } from '../../../core/index.js';

const OPTIONS = { ecmaVersion: 'latest', allowReturnOutsideFunction: true, allowAwaitOutsideFunction: true } as const;

export class Syntax {
  private readonly parents = new Map<AnyNode, AnyNode>();
  private readonly references = new Map<string, Identifier[]>();
  private readonly values = new Map<string, AnyNode[]>();
  private readonly declarators: VariableDeclarator[] = [];
  readonly root: AnyNode;

  /** Throws a `SyntaxError`. */
  constructor(readonly code: string) {
    const { parse, ancestor } = acorn();
    this.root = parse(code, OPTIONS);
    const link = (chain: AnyNode[]): void =>
      chain.slice(1).forEach((node, at) => this.parents.set(node, chain[at] as AnyNode));
    const define = (name: AnyNode | null | undefined, value: AnyNode | null | undefined): void => {
      if (name?.type === 'Identifier' && value) cached(this.values, name.name, () => []).push(value);
    };
    ancestor(this.root, {
      Identifier: (node, _, chain) => {
        link(chain as AnyNode[]);
        cached(this.references, node.name, () => []).push(node);
      },
      VariableDeclarator: (node, _, chain) => {
        link(chain as AnyNode[]);
        this.declarators.push(node);
        define(node.id, node.init);
      },
      AssignmentExpression: ({ left, right }) => define(left, right),
      FunctionDeclaration: (node) => define(node.id, node),
    });
  }

  /** Known for each node that holds a reference. */
  parentOf(node: AnyNode): AnyNode | undefined {
    return this.parents.get(node);
  }

  /** The nearest node around this one that passes the test, or else the whole script. */
  around(node: AnyNode, test: (outer: AnyNode) => boolean): AnyNode {
    let outer = this.parentOf(node);
    while (outer && !test(outer)) outer = this.parentOf(outer);
    return outer ?? this.root;
  }

  /** Where a name is read inside `scope`. */
  referencesTo(name: string, { start, end }: AnyNode = this.root): Identifier[] {
    return (this.references.get(name) ?? []).filter((one) => one.start >= start && one.end <= end);
  }

  /** Where a global is read. Many scripts have a `responseBody` of their own. */
  referencesToGlobal(name: string): Identifier[] {
    const shadows = this.declarators.filter(({ id }) => id.type === 'Identifier' && id.name === name);
    const spans = shadows.map((one) => ({ start: one.end, end: this.scopeOf(one).end }));
    return this.referencesTo(name).filter(
      (one) => !spans.some(({ start, end }) => one.start >= start && one.end <= end),
    );
  }

  scopeOf(declarator: VariableDeclarator): AnyNode {
    const declaration = this.parentOf(declarator);
    const isVar = declaration?.type === 'VariableDeclaration' && declaration.kind === 'var';
    return this.around(declarator, (outer) => (isVar ? isFunction(outer) : outer.type === 'BlockStatement'));
  }

  /** What a name stands for, if the script gives it one value. Any other node stands for itself. */
  resolve(node: AnyNode): AnyNode {
    const [only, ...others] = node.type === 'Identifier' ? (this.values.get(node.name) ?? []) : [];
    return only && others.length === 0 ? only : node;
  }

  /** Plain data, in which what is not plain stays code. */
  literal(node: AnyNode | undefined): unknown {
    return node && fromLiteral(this.resolve(node), this.code);
  }

  /** `.name` or `.name(…)` after a node, if that follows. `key` is absent if it is computed. */
  memberAfter(node: AnyNode): Member | undefined {
    const member = this.parentOf(node);
    if (member?.type !== 'MemberExpression' || member.object !== node) return undefined;
    const outer = this.parentOf(member);
    const call = outer?.type === 'CallExpression' && outer.callee === member ? outer : undefined;
    return { key: keyOf(member), call, node: call ?? member };
  }
}

export interface Member {
  key?: string | number;
  call?: CallExpression;
  /** The member, or its call. */
  node: AnyNode;
}

export function keyOf(
  node: MemberExpression | Pick<Property, 'type' | 'key' | 'computed'>,
): string | number | undefined {
  const key = node.type === 'Property' ? node.key : node.property;
  if (key.type === 'Identifier') return node.computed ? undefined : key.name;
  if (key.type !== 'Literal') return undefined;
  return typeof key.value === 'number' ? key.value : String(key.value);
}

/** `expect` for `expect(…)` and for `pm.expect(…)`. */
export function calledName({ callee }: CallExpression): string | number | undefined {
  if (callee.type === 'Identifier') return callee.name;
  return callee.type === 'MemberExpression' ? keyOf(callee) : undefined;
}

export function isFunction(node: AnyNode): node is Extract<AnyNode, { params: unknown }> {
  return 'params' in node;
}
