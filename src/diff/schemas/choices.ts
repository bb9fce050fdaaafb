// Compares the alternatives of a `oneOf`, an `anyOf` or a discriminator. A plain schema is a choice of one.
import { type Json, stringifyJson } from '../../core/index.js';
import { pointerOf, typeWords } from '../../schema/index.js';
import { type Note, type Subject, mapSides, rolesOf, sidesOf } from '../difference.js';
import type { Sides } from '../types.js';
import { isSubtype } from './alternatives.js';
import type { Comparison, Scope } from './comparison.js';
import { namesIn } from './fields.js';
import { branchNameOf, groupsOf, matchAlternatives } from './matching.js';
import { earlierOverlaps } from './overlap.js';
import { placeIn } from './places.js';
import { compareShapes } from './shapes.js';
import { splitByTag } from './split.js';
import type { Shape } from './value.js';

const SHOWN_FIELDS = 4;

/** The shapes are of one kind, and each side has at least one. */
export function compareAlternatives(shapes: Sides<Shape[]>, scope: Scope): void {
  const { direction } = scope;
  const split = {
    before: shapes.before.flatMap((shape) => splitByTag(shape, shapes.after)),
    after: shapes.after.flatMap((shape) => splitByTag(shape, shapes.before)),
  };
  const { sent, accepted } = rolesOf(split, direction);
  const { matches, standIns } = matchAlternatives(sent, accepted, scope);
  const targets = new Map([...matches, ...standIns]);
  const subject = placeIn(
    mapSides(shapes, ([first]) => (first as Shape).value),
    ({ oneOf, anyOf, discriminator }) => oneOf ?? anyOf ?? discriminator,
  );
  const [noteSent, noteAccepted] = direction === 'request' ? [noteRemoved, noteAdded] : [noteAdded, noteRemoved];

  const senders = groupsOf(sent, (one) => targets.get(one));
  const comparisons = new Map<Shape, Comparison>();
  for (const one of sent) {
    const other = targets.get(one);
    if (!other) {
      noteSent(one, subject, scope.note);
      continue;
    }
    const siblings = senders.get(other)?.filter((sibling) => sibling !== one) ?? [];
    const sentElsewhere = new Set(siblings.flatMap(namesIn));
    const comparison = scope.attempt((within) => compareShapes(sidesOf(one, other, direction), within, sentElsewhere));
    comparisons.set(one, comparison);
    if (matches.has(one)) scope.include(comparison);
    else noteSent(one, subject, scope.noteUnlessHarmless(comparison));
  }
  for (const other of accepted.filter((shape) => !senders.has(shape))) noteAccepted(other, subject, scope.note);

  const noteOverlap = (note: Note): void =>
    note('alternatives-overlap', subject, 'has a oneOf in which a value may now fit two alternatives', {
      keyword: 'oneOf',
    });
  const overlapping = earlierOverlaps(matches, targets, accepted);
  if (!overlapping) return noteOverlap(scope.note);
  // A server may refuse an old request that a wider branch takes too. A client can read a reply that fits either.
  if (direction === 'reply') return;
  for (const sender of overlapping) noteOverlap(scope.noteIfWider(comparisons.get(sender) as Comparison));
}

function noteRemoved(shape: Shape, subject: Subject, note: Note): void {
  const from = labelOf(shape);
  const branch = shape.branches.at(-1)?.part;
  note('alternative-removed', { ...subject, alternative: branch && pointerOf(branch) }, `may no longer be ${from}`, {
    from,
  });
}

function noteAdded(shape: Shape, subject: Subject, note: Note): void {
  const to = labelOf(shape);
  // An old client can read a new subtype as its parent, if its decoder lets it.
  const isUnsure = isSubtype(shape);
  note('alternative-added', subject, `may now be ${to}`, { to, isUnsure });
}

/** `Cat`, `an object with name, lives` or `a string with format "date"`. */
function labelOf(shape: Shape): string {
  const { branches, kind, merged } = shape;
  const branch = branches.at(-1)?.part.schema;
  const name = branchNameOf(shape) ?? branch?.title;
  if (name) return name;
  const fields =
    branch?.properties || branch?.required
      ? [...Object.keys(branch.properties ?? {}), ...(branch.required ?? [])]
      : namesIn(shape);
  const limits = Object.entries(merged).filter(([keyword]) =>
    /^(format|pattern|min|max|exclusive|multiple)/.test(keyword),
  );
  const details =
    kind === 'object' ? [...new Set(fields)] : limits.map(([key, value]) => `${key} ${stringifyJson(value as Json)}`);
  const shown = details.length > SHOWN_FIELDS ? [...details.slice(0, SHOWN_FIELDS), '…'] : details;
  return `${typeWords({ type: kind })}${shown.length > 0 ? ` with ${shown.join(', ')}` : ''}`;
}
