// The keywords that apply a rule only to some values: `not`, `if`, `dependentSchemas` and `dependentRequired`.
import { type Schema, flatten, listedValues, own, typesOf } from '../../schema/index.js';
import { mapSides } from '../difference.js';
import type { Sides } from '../types.js';
import type { Scope } from './comparison.js';
import { fieldsOf } from './fields.js';
import { allOfKeyword, movementOf, noteKeyword, placeOfKeyword, unshared } from './keywords.js';
import { ANYTHING, type Part, type Parts, branchPart, plainPart, within } from './part.js';
import { type Shape, kindOf } from './value.js';

/** A schema that applies if a value meets a test: that of an `if`, or that it has a field. */
interface Condition {
  keyword: 'if' | 'dependentSchemas';
  test: Schema | string;
  /** What applies if it does, and for an `if` what applies otherwise. */
  outcomes: Part[];
}

export function compareConditions(shapes: Sides<Shape>, scope: Scope): void {
  compareExclusions(shapes, scope);
  if (shapes.before.kind === 'object') compareDependentFields(shapes, scope);

  const conditions = mapSides(shapes, conditionsOf);
  if (conditions.before.length + conditions.after.length === 0) return;
  const isSameTest = ({ test: old }: Condition, { test: now }: Condition): boolean =>
    typeof old === 'string' || typeof now === 'string' ? old === now : scope.isSame(old, now);
  // A condition may require a field that was `readOnly`, and so not required of a request.
  const exempt = mapSides(shapes, (shape) =>
    [...fieldsOf(shape)].flatMap(([name, field]) => (field.isOfOtherDirection ? name : [])),
  );
  const isAsExempt = !movementOf(unshared(exempt));
  const isSame = (old: Condition, now: Condition): boolean =>
    isAsExempt &&
    isSameTest(old, now) &&
    old.outcomes.every(({ schema }, at) => scope.isSame(schema, now.outcomes[at]?.schema ?? {}));
  const changed = unshared(conditions, isSame);
  const alone: Sides<Condition[]> = { before: [], after: [...changed.after] };
  for (const before of changed.before) {
    const at = alone.after.findIndex((now) => isSameTest(before, now));
    if (at < 0) alone.before.push(before);
    else compareOutcomes({ before, after: alone.after.splice(at, 1)[0] as Condition }, shapes, scope);
  }
  for (const keyword of ['if', 'dependentSchemas'] as const) {
    const ofKeyword = mapSides(alone, (some) => some.filter((one) => one.keyword === keyword));
    noteRule(keyword, ofKeyword, shapes, scope);
  }
}

function conditionsOf({ parts, kind }: Shape): Condition[] {
  return parts.flatMap((part) => {
    const { if: test, dependentSchemas = {} } = part.schema;
    const conditions = Object.entries(kind === 'object' ? dependentSchemas : {}).map(([name, schema]): Condition => {
      return {
        keyword: 'dependentSchemas',
        test: name,
        outcomes: [within(branchPart(part, schema, 'dependentSchemas', name), `with ${name}`)],
      };
    });
    if (!test || !(part.schema.then ?? part.schema.else)) return conditions;
    const outcomes = (['then', 'else'] as const).map((key) =>
      within(branchPart(part, part.schema[key] ?? ANYTHING, key), key),
    );
    return [...conditions, { keyword: 'if', test, outcomes }];
  });
}

/** An outcome is read together with the rest of its schema, which declares the fields that it only narrows. */
function compareOutcomes(conditions: Sides<Condition>, shapes: Sides<Shape>, scope: Scope): void {
  for (const at of conditions.before.outcomes.keys()) {
    const outcomes = mapSides(conditions, (condition) => condition.outcomes[at] as Part);
    scope.descend(mapSides(shapes, ({ parts }, side) => [...parts.map(plainPart), outcomes[side]] as Part[] as Parts));
  }
}

/** To add or drop a rule has a clear effect. That of another rule in its place cannot be told. */
function noteRule(
  keyword: 'not' | Condition['keyword'],
  rules: Sides<unknown[]>,
  shapes: Sides<Shape>,
  { note }: Scope,
): void {
  const movement = movementOf(rules);
  if (!movement) return;
  const words = { tightened: 'has a new', loosened: 'has lost a', changed: 'has another' }[movement];
  const details = { keyword, isUnsure: movement === 'changed' };
  note(`keyword-${movement}`, placeOfKeyword(shapes, keyword), `${words} rule under "${keyword}"`, details);
}

function compareExclusions(shapes: Sides<Shape>, scope: Scope): void {
  const exclusions = mapSides(shapes, (shape) =>
    allOfKeyword(shape, 'not').filter((schema) => {
      // Values that are ruled out by name are compared with those that are listed.
      if (listedValues(schema)) return false;
      const isTyped = schema.type !== undefined;
      return !isTyped || typesOf(flatten(schema, shape.value.side.schemas)).map(kindOf).includes(shape.kind);
    }),
  );
  noteRule('not', unshared(exclusions, scope.isSame), shapes, scope);
}

function compareDependentFields(shapes: Sides<Shape>, scope: Scope): void {
  const rules = mapSides(shapes, ({ merged }) => merged.dependentRequired ?? {});
  for (const name of new Set([...Object.keys(rules.before), ...Object.keys(rules.after)])) {
    const fields = mapSides(shapes, fieldsOf);
    const needed = mapSides(rules, (rule, side) =>
      (own(rule, name) ?? []).filter((other) => !fields[side].get(other)?.isOfOtherDirection),
    );
    const movement = movementOf(unshared(needed));
    if (!movement) continue;
    const { before: from, after: to } = mapSides(needed, (some) => (some.length > 0 ? { [name]: some } : undefined));
    noteKeyword(
      movement,
      placeOfKeyword(shapes, 'dependentRequired'),
      { keyword: 'dependentRequired', from, to },
      scope,
    );
  }
}
