import { type Schema, below, memberSchemas } from '../../schema/index.js';
import { mapSides, rolesOf } from '../difference.js';
import type { Rule } from '../rules.js';
import type { Sides } from '../types.js';
import type { Scope } from './comparison.js';
import { allOfKeyword, compareCounts, movementOf, noteKeyword, placeOfKeyword, unshared } from './keywords.js';
import { holderOf, schemasOfMember } from './members.js';
import { type Part, type Parts, memberPart, orOpen } from './part.js';
import type { Shape } from './value.js';

const prefixLength = ({ merged }: Shape): number => merged.prefixItems?.length ?? 0;

/** The schemas of the item at an index, or of all those after `prefixItems`. */
export function itemsOf(shape: Shape, index?: number): Parts {
  const step = `[${index ?? ''}]`;
  const found = schemasOfMember(shape, step, (part) => memberSchemas(part, index ?? prefixLength(shape)));
  return orOpen(found, holderOf(shape), step);
}

export function compareArrays(shapes: Sides<Shape>, scope: Scope): void {
  compareCounts(shapes, 'Items', scope);
  const { before: from, after: to } = mapSides(shapes, ({ merged }) => merged.uniqueItems || undefined);
  if (from !== to) {
    const subject = placeOfKeyword(shapes, 'uniqueItems');
    noteKeyword(to ? 'tightened' : 'loosened', subject, { keyword: 'uniqueItems', from, to }, scope);
  }

  const { maxItems = Infinity } = rolesOf(shapes, scope.direction).sent.merged;
  const listed = Math.max(prefixLength(shapes.before), prefixLength(shapes.after));
  for (let index = 0; index < Math.min(listed, maxItems); index++) {
    scope.descend(mapSides(shapes, (shape) => itemsOf(shape, index)));
  }
  if (listed < maxItems) scope.descend(mapSides(shapes, (shape) => itemsOf(shape)));
  compareContains(shapes, scope);
}

function compareContains(shapes: Sides<Shape>, scope: Scope): void {
  const all = mapSides(shapes, (shape) => allOfKeyword(shape, 'contains'));
  if (all.before.length + all.after.length === 0) return;
  const note = (rule: Rule, message: string): void =>
    scope.note(rule, placeOfKeyword(shapes, 'contains'), message, { keyword: 'contains' });
  const giveUp = (): void => note('not-compared', 'has changed, and its "contains" depends on other keywords');
  const has = (keyword: keyof Schema): boolean =>
    [shapes.before, shapes.after].some(({ merged }) => merged[keyword] !== undefined);

  if (has('unevaluatedItems') || all.before.length > 1 || all.after.length > 1) return giveUp();
  if (all.before.length === 0) return note('keyword-tightened', 'must now contain a certain item');
  if (all.after.length === 0) return note('keyword-loosened', 'need no longer contain a certain item');
  compareCounts(shapes, 'Contains', scope);
  if (!movementOf(unshared(all, scope.isSame))) return;
  if (has('maxContains') || has('prefixItems')) giveUp();
  else scope.descend(mapSides(shapes, containedItems));
}

function containedItems(shape: Shape): Parts {
  const holder = shape.parts.find(({ schema }) => schema.contains) as Part;
  return [memberPart(holder, below(holder, holder.schema.contains ?? {}, 'contains'), '[]'), ...itemsOf(shape)];
}
