// Finds for each alternative that is sent the one that is to accept it. A poor choice can raise a false alarm, but it
// cannot hide a break: whichever is chosen must take all of its values.
import { stringifyJson } from '../../core/index.js';
import { nameOf } from '../../schema/index.js';
import { type Note, type Subject, mapSides, rolesOf, sidesOf } from '../difference.js';
import type { Sides } from '../types.js';
import type { Comparison, Scope } from './comparison.js';
import { present } from './fields.js';
import { fieldsIn, hasOtherTag, rivalOf } from './overlap.js';
import { placeOf } from './places.js';
import { compareShapes } from './shapes.js';
import type { Shape } from './value.js';

/** Among more pairs than this, the alternatives with no name or tag are not searched for their nearest. */
const MAX_TRIED_PAIRS = 2500;
const LOOK_AHEAD = 2;

type Matches = Map<Shape, Shape>;

/** The shapes are of one kind, and each side has at least one. */
export function compareAlternatives(shapes: Sides<Shape[]>, scope: Scope): void {
  const { direction } = scope;
  const { sent, accepted } = rolesOf(shapes, direction);
  const matches = matchOneToOne(sent, accepted, scope);
  const standIns: Matches = new Map();
  for (const one of sent.filter((shape) => !matches.has(shape))) {
    const nearest = nearestTo(
      one,
      accepted.filter((other) => mayStandIn(one, other, scope)),
      scope,
    );
    if (nearest) standIns.set(one, nearest);
  }

  const all = [...matches, ...standIns];
  function compare(one: Shape, other: Shape, within: Scope): void {
    const siblings = all.filter(([sibling, target]) => target === other && sibling !== one);
    const sentElsewhere = new Set(siblings.flatMap(([sibling]) => namesOf(sibling, 'sent', scope)));
    compareShapes(sidesOf(one, other, direction), within, sentElsewhere);
    if (!rivalOf(one, other, accepted, scope)) return;
    const message = 'has changed, and a value may fit more than one alternative of its oneOf';
    within.note('alternatives-overlap', placeOfChoice(shapes), message, { keyword: 'oneOf' });
  }

  const sides = sidesOf('sent', 'accepted', direction);
  const isOld = (role: string): boolean => sides.before === role;
  for (const one of sent) {
    const [match, standIn] = [matches.get(one), standIns.get(one)];
    if (match) compare(one, match, scope);
    else {
      const note = standIn
        ? scope.noteUnlessHarmless(scope.attempt((within) => compare(one, standIn, within)))
        : scope.note;
      noteAlternative(one, isOld('sent'), placeOfChoice(shapes), note);
    }
  }
  const used = new Set(all.map(([, target]) => target));
  for (const other of accepted)
    if (!used.has(other)) noteAlternative(other, isOld('accepted'), placeOfChoice(shapes), scope.note);
}

function matchOneToOne(sent: Shape[], accepted: Shape[], scope: Scope): Matches {
  const matches: Matches = new Map();
  const free = new Set(accepted);
  function matchBy(choose: (one: Shape) => Shape | undefined): void {
    for (const one of sent) {
      const other = matches.has(one) ? undefined : choose(one);
      if (other) matches.set(one, other);
      if (other) free.delete(other);
    }
  }
  if (sent.length === 1 && accepted.length === 1) return new Map([[sent[0] as Shape, accepted[0] as Shape]]);
  matchBy((one) => [...free].find((other) => isSameBranch(one, other, scope)));
  matchBy((one) => [...free].find((other) => isNamesake(one, other) && !hasOtherTag(one, other, scope)));

  const open = sent.filter((one) => !matches.has(one));
  const pairs = open.flatMap((one) =>
    [...free].filter((other) => isAkin(one, other, scope)).map((other) => ({ one, other })),
  );
  const distanceOf = (one: Shape, other: Shape): number =>
    pairs.length > MAX_TRIED_PAIRS ? 0 : trial(one, other, scope).distance(LOOK_AHEAD);
  const ranked = pairs.map((pair) => ({ ...pair, distance: pairs.length > 1 ? distanceOf(pair.one, pair.other) : 0 }));
  for (const { one, other } of ranked.toSorted((a, b) => a.distance - b.distance)) {
    if (matches.has(one) || !free.delete(other)) continue;
    matches.set(one, other);
  }
  return matches;
}

function trial(one: Shape, other: Shape, scope: Scope): Comparison {
  return scope.attempt((within) => compareShapes(sidesOf(one, other, scope.direction), within));
}

function nearestTo(one: Shape, others: Shape[], scope: Scope): Shape | undefined {
  if (others.length < 2) return others[0];
  const distances = others.map((other) => trial(one, other, scope).distance(LOOK_AHEAD));
  return others[distances.indexOf(Math.min(...distances))];
}

function isSameBranch(one: Shape, other: Shape, { isSame, direction }: Scope): boolean {
  const { before, after } = mapSides(sidesOf(one, other, direction), ({ branches }) =>
    branches.flatMap(({ part, tag }) => (tag ? [part.schema, tag.schema] : [part.schema])),
  );
  return before.length === after.length && before.every((schema, at) => isSame(schema, after[at] ?? {}));
}

/** The name of the innermost branch that refers to a schema, or else that of the value's own schema. */
function schemaNameOf({ branches, parts }: Shape): string | undefined {
  const refs = [
    ...branches.toReversed().map(({ part }) => part.ref ?? part.schema.$ref),
    ...parts.map(({ ref }) => ref),
  ];
  return refs.map((ref) => ref && nameOf(ref)).find(Boolean);
}

function isNamesake(one: Shape, other: Shape): boolean {
  const nameOfBranches = (shape: Shape): string | undefined => {
    if (shape.branches.length === 0) return schemaNameOf(shape);
    const names = shape.branches.map(({ part }) => nameOf(part.ref ?? part.schema.$ref ?? '#'));
    return names.every(Boolean) ? names.join() : undefined;
  };
  const name = nameOfBranches(one);
  return name !== undefined && name === nameOfBranches(other);
}

function namesOf(shape: Shape, role: 'sent' | 'accepted', scope: Scope): string[] {
  if (shape.kind !== 'object') return [];
  return [...fieldsIn(shape, role, scope)].flatMap(([name, field]) => (present(field) ? [name] : []));
}

/** Whether one may be what became of the other. */
function isAkin(one: Shape, other: Shape, scope: Scope): boolean {
  const [ours, theirs] = [namesOf(one, 'sent', scope), namesOf(other, 'accepted', scope)];
  const isShared = ours.length === 0 || theirs.length === 0 || ours.some((name) => theirs.includes(name));
  return isShared && !hasOtherTag(one, other, scope);
}

/** An object whose fields the other does not know would pass as that other, and be read as empty. */
function mayStandIn(one: Shape, other: Shape, scope: Scope): boolean {
  const theirs = namesOf(other, 'accepted', scope);
  const isKnown = theirs.length === 0 || namesOf(one, 'sent', scope).every((name) => theirs.includes(name));
  const isSubtype = one.branches.at(-1)?.choice.isOfSubtypes;
  return isKnown && !isSubtype && !hasOtherTag(one, other, scope);
}

function placeOfChoice(shapes: Sides<Shape[]>): Subject {
  const parts = mapSides(shapes, ([first]) => (first as Shape).value.common);
  return placeOf(parts, ({ oneOf, anyOf, discriminator }) => oneOf ?? anyOf ?? discriminator);
}

function noteAlternative(shape: Shape, isOld: boolean, subject: Subject, note: Note): void {
  const label = labelOf(shape);
  if (isOld) return note('alternative-removed', subject, `may no longer be ${label}`, { from: label });
  // An old client can read a new subtype as its parent, if its decoder lets it.
  const isUnsure = shape.branches.at(-1)?.choice.isOfSubtypes;
  note('alternative-added', subject, `may now be ${label}`, { to: label, isUnsure });
}

const SHOWN_FIELDS = 4;

function labelOf(shape: Shape): string {
  const { branches, kind, merged } = shape;
  const last = branches.at(-1)?.part;
  const name = last ? nameOf(last.ref ?? last.schema.$ref ?? '#') : schemaNameOf(shape);
  const title = name ?? last?.schema.title;
  if (title) return title;
  const {
    type: _type,
    title: _title,
    description: _text,
    examples: _examples,
    properties,
    items: _items,
    ...rest
  } = last?.schema ?? merged;
  const names = Object.keys(properties ?? {});
  const fields = `${names.slice(0, SHOWN_FIELDS).join(', ')}${names.length > SHOWN_FIELDS ? ', …' : ''}`;
  const plain = Object.entries(rest).filter(([keyword, value]) => typeof value !== 'object' || keyword === 'required');
  const detail = fields || plain.map(([keyword, value]) => `${keyword} ${stringifyJson(value as never)}`).join(', ');
  return `${/^[ao]/.test(kind) ? 'an' : 'a'} ${kind}${detail && ` with ${detail}`}`;
}
