// Which `$dynamicAnchor`s a schema brings into the dynamic scope, and which one a `$dynamicRef` asks for.
import { type Json, isObject } from '../../core/index.js';
import { type Node, idOf, scopeOf } from '../documents/index.js';
import { DEFINITIONS, schemasUnder, writtenSubschemas } from './subschemas.js';

export type Anchor = [name: string, schema: Node];

/** Draft 2019-09's `$recursiveAnchor` is a dynamic anchor without a name. */
function anchorName(value: Json | undefined): string | undefined {
  if (!isObject(value)) return undefined;
  if (typeof value.$dynamicAnchor === 'string') return value.$dynamicAnchor;
  return value.$recursiveAnchor === true ? '' : undefined;
}

/** A quick test, since every schema of a spec is asked. */
export function mayHaveAnchors({ value }: Node): boolean {
  if (!isObject(value)) return false;
  return (
    (value.$id ?? value.$defs ?? value.definitions ?? value.$dynamicAnchor ?? value.$recursiveAnchor) !== undefined
  );
}

/**
 * With an `$id`, a schema has all anchors inside it, down to the next `$id`. Components often have none, and would all
 * share the document's one scope. So such a schema has its own anchor and those of its definitions.
 */
export function anchorsOf(node: Node): Anchor[] {
  const hasNoId = (one: Node): boolean => idOf(one) === undefined;
  const parts = [node];
  if (hasNoId(node)) parts.push(...schemasUnder(node, DEFINITIONS).filter(hasNoId));
  // The list grows as it is walked.
  else for (const part of parts) for (const inner of writtenSubschemas(part)) if (hasNoId(inner)) parts.push(inner);
  return parts.flatMap((part): Anchor[] => {
    const name = anchorName(part.value);
    return name === undefined ? [] : [[name, part]];
  });
}

/** The schema that a reference to `node` enters on its way, if it leads into the middle of one. */
export function resourceAround(node: Node): Node | undefined {
  const { parent } = node;
  const holder = parent && DEFINITIONS.includes(parent.key) ? parent.parent : undefined;
  return scopeOf(node) ?? holder;
}

/** The name that a dynamic reference looks for. It is a plain one unless its target has a dynamic anchor of that name. */
export function dynamicName(reference: string, target: Node): string | undefined {
  const name = anchorName(target.value);
  return name === reference.trim().split('#')[1] ? name : undefined;
}
