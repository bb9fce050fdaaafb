// Follows a value through a script: into variables, patterns, loops and the parameters of functions.
import type { AnyNode, CallExpression } from 'acorn';
import { cached } from '../../../core/index.js';
import { ANY, type Path } from '../types.js';
import { type Member, type Syntax, isFunction, keyOf } from './syntax.js';

/** What becomes of one kind of value: the reply, its body, a part of that. */
export interface Tracker {
  /** The same for two trackers of the same value. */
  id: string;
  /** `.key` or `.key(…)` is applied to it. */
  member(member: Member): void;
  /** It is taken apart by a pattern or a loop. */
  part(key: Path[number]): Tracker | undefined;
  /** It is an argument of a function that the script does not define. */
  argument(call: CallExpression, node: AnyNode): void;
  /** It is compared or tested as it is. */
  look(node: AnyNode): void;
  /** It goes where it cannot be followed. */
  escape(): void;
}

/** A function that calls itself with a member would be followed for ever. */
const MAX_TRACKERS_OF_NODE = 16;

export class Flow {
  private readonly followed = new Map<AnyNode, Set<string>>();

  constructor(readonly syntax: Syntax) {}

  /** `node` gives the tracker's value. */
  follow(node: AnyNode, tracker: Tracker): void {
    const seen = cached(this.followed, node, () => new Set<string>());
    if (seen.has(tracker.id)) return;
    if (seen.size >= MAX_TRACKERS_OF_NODE) return tracker.escape();
    seen.add(tracker.id);
    const member = this.syntax.memberAfter(node);
    if (member) return tracker.member(member);

    const parent = this.syntax.parentOf(node);
    switch (parent?.type) {
      case 'ChainExpression':
      case 'AwaitExpression':
      case 'LogicalExpression':
        return this.follow(parent, tracker);
      case 'ConditionalExpression':
        return parent.test === node ? tracker.look(node) : this.follow(parent, tracker);
      case 'VariableDeclarator':
        return this.bind(parent.id, tracker, this.syntax.scopeOf(parent));
      case 'AssignmentExpression':
        return this.bind(parent.left, tracker, this.syntax.root);
      case 'ForOfStatement': {
        const { left } = parent;
        const item = left.type === 'VariableDeclaration' ? left.declarations[0]?.id : left;
        return this.bind(item, tracker.part(ANY), parent);
      }
      case 'CallExpression':
        return this.pass(node, parent, tracker);
      case 'BinaryExpression':
        if (parent.operator !== 'in' || parent.right !== node) return tracker.look(node);
        return tracker.part(parent.left.type === 'Literal' ? String(parent.left.value) : ANY)?.look(node);
      case 'ExpressionStatement':
      case 'UnaryExpression':
      case 'IfStatement':
      case 'SwitchStatement':
      case 'MemberExpression':
        return tracker.look(node);
      default:
        return tracker.escape();
    }
  }

  /** Gives whether `callback` is a function of the script, whose parameter then takes the value. */
  enter(callback: AnyNode | undefined, position: number, tracker: Tracker | undefined): boolean {
    const defined = callback && this.syntax.resolve(callback);
    if (!defined || !isFunction(defined)) return false;
    const { params } = defined;
    this.bind(params[position] ?? params.find(({ type }) => type === 'RestElement'), tracker, defined);
    return true;
  }

  private pass(node: AnyNode, call: CallExpression, tracker: Tracker): void {
    const position = (call.arguments as AnyNode[]).indexOf(node);
    if (position < 0) return tracker.escape();
    if (!this.enter(call.callee, position, tracker)) tracker.argument(call, node);
  }

  private bind(pattern: AnyNode | null | undefined, tracker: Tracker | undefined, scope: AnyNode): void {
    if (!pattern || !tracker) return;
    switch (pattern.type) {
      case 'Identifier': {
        const references = this.syntax.referencesTo(pattern.name, scope);
        // Another script may read a global that this one only sets.
        if (references.length === 0 && scope === this.syntax.root) tracker.escape();
        return references.forEach((reference) => this.follow(reference, tracker));
      }
      case 'AssignmentPattern':
        return this.bind(pattern.left, tracker, scope);
      case 'ArrayPattern':
        return pattern.elements.forEach((element) => this.bind(element, tracker.part(ANY), scope));
      case 'ObjectPattern':
        return pattern.properties.forEach((one) => {
          if (one.type === 'RestElement') tracker.escape();
          else this.bind(one.value, tracker.part(keyOf(one) ?? ANY), scope);
        });
      default:
        return tracker.escape();
    }
  }
}
