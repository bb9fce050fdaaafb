// Whether a value that is sent as one shape could also fit another.
import { cached } from '../../core/index.js';
import { isAmong } from '../../schema/index.js';
import { rolesOf, sidesOf } from '../difference.js';
import type { Branch } from './alternatives.js';
import type { Scope } from './comparison.js';
import { type Field, fieldsOf, present } from './fields.js';
import { isClosed, isMap } from './maps.js';
import { rangeOf } from './numbers.js';
import type { Parts } from './part.js';
import { type Shape, type Side, type Value, readValue } from './value.js';

type Role = 'sent' | 'accepted';

const values = new WeakMap<Field, Value | null>();

function valueOf(field: Field, side: Side): Value | null {
  return cached(values, field, () => (field.parts.length > 0 ? readValue(field.parts as Parts, side) : null));
}

export function fieldsIn(shape: Shape, role: Role, { sides, direction }: Scope): Map<string, Field> {
  return fieldsOf(shape, rolesOf(sides, direction)[role].schemas, direction);
}

/** The fields that both objects declare, with values that have nothing in common. */
function clashes(sent: Shape, accepted: Shape, scope: Scope): { isTag: boolean; isRequired: boolean }[] {
  const sides = rolesOf(scope.sides, scope.direction);
  const theirs = fieldsIn(accepted, 'accepted', scope);
  return [...fieldsIn(sent, 'sent', scope)].flatMap(([name, ours]) => {
    const other = present(theirs.get(name));
    if (!other || !present(ours)) return [];
    const [one, two] = [valueOf(ours, sides.sent), valueOf(other, sides.accepted)];
    if (!one || !two || one.isTooWide || two.isTooWide || (one.admitsNull && two.admitsNull)) return [];
    const meets = (a: Shape, b: Shape): boolean =>
      a.kind === b.kind && (!a.listed || !b.listed || a.listed.some((value) => isAmong(value, b.listed ?? [])));
    if (one.shapes.some((a) => two.shapes.some((b) => meets(a, b)))) return [];
    const isTag = [...one.shapes, ...two.shapes].every(({ listed }) => listed);
    return [{ isTag, isRequired: ours.required || other.required }];
  });
}

/** Whether a field with fixed values, such as `kind: cat`, tells the two apart. */
export function hasOtherTag(sent: Shape, accepted: Shape, scope: Scope): boolean {
  return sent.kind === 'object' && clashes(sent, accepted, scope).some(({ isTag }) => isTag);
}

function areApart(sent: Shape, accepted: Shape, scope: Scope): boolean {
  if (sent.kind !== 'object') {
    const [[low, high], [otherLow, otherHigh]] = [extentOf(sent), extentOf(accepted)];
    return high < otherLow || otherHigh < low;
  }
  const [ours, theirs] = [fieldsIn(sent, 'sent', scope), fieldsIn(accepted, 'accepted', scope)];
  const requiredOnlyIn = (one: Map<string, Field>, other: Map<string, Field>): boolean =>
    [...one].some(([name, field]) => present(field)?.required && !other.has(name));
  if (!isMap(sent) && requiredOnlyIn(theirs, ours)) return true;
  if (isClosed(accepted) && !isMap(accepted) && requiredOnlyIn(ours, theirs)) return true;
  return clashes(sent, accepted, scope).some(({ isRequired }) => isRequired);
}

function extentOf(shape: Shape): [number, number] {
  const { minLength = 0, maxLength = Infinity, minItems = 0, maxItems = Infinity } = shape.merged;
  if (shape.kind === 'number') return rangeOf(shape);
  return shape.kind === 'string' ? [minLength, maxLength] : [minItems, maxItems];
}

/** A branch of a `oneOf` that a sent value may fit beside its own, which would make it invalid. */
export function rivalOf(sent: Shape, accepted: Shape, all: Shape[], scope: Scope): Branch | undefined {
  const othersOf = ({ branches }: Shape): Branch[] =>
    branches.flatMap((taken) => (taken.choice.isExclusive ? taken.choice.branches.filter((one) => one !== taken) : []));
  const ruledOut = othersOf(sent);
  const isRuledOut = ({ part }: Branch): boolean =>
    ruledOut.some((other) => {
      const { before, after } = sidesOf(other.part.schema, part.schema, scope.direction);
      return scope.isSame(before, after);
    });
  const mayFit = (branch: Branch): boolean =>
    all.some((shape) => shape.branches.includes(branch) && !areApart(sent, shape, scope));
  return othersOf(accepted).find((branch) => mayFit(branch) && !isRuledOut(branch));
}
