import { oneOfWords } from './assertions.js';
import { expectedTags, namedBranches, namedChild, tagOf } from './discriminator.js';
import { flatten } from './flatten.js';
import { type Judgement, type Outcome, adopt, below, mismatch, reject } from './judgement.js';
import { membersOf } from './members.js';
import type { Mismatch, Schema } from './types.js';
import { own } from './values.js';

const passes = ({ faults }: Outcome): boolean => faults.length === 0;

/** Smaller for the branch that the value was more likely meant to be. */
function distance({ value }: Judgement, { faults, applied }: Outcome): number {
  const weight = ({ keys, keyword }: Mismatch): number => {
    if (keys.length === 0) return keyword === 'type' ? 1e6 : 1e3;
    // A field with a fixed value is a tag: it tells the branches apart.
    if (keys.length === 1 && (keyword === 'const' || keyword === 'enum')) return 10;
    return keys.length === 1 ? 1 : 0;
  };
  const known = membersOf(value).filter(([key]) => applied.some(({ schema }) => own(schema.properties, String(key))));
  return faults.reduce((sum, fault) => sum + weight(fault) + 0.001, 0) - 2 * known.length;
}

function adoptNearest(judgement: Judgement, keyword: string, outcomes: Outcome[]): void {
  const ranked = outcomes.map((outcome) => ({ outcome, distance: distance(judgement, outcome) }));
  const nearest = ranked.reduce((best, next) => (next.distance < best.distance ? next : best)).outcome;
  const [first] = nearest.faults;
  const alike = outcomes.flatMap(({ faults: [fault] }) =>
    fault?.keys.length === 0 && (first?.keyword === 'type' || fault.keyword !== 'type') ? [fault.expected] : [],
  );
  if (first?.keys.length === 0 && alike.length > 1) reject(judgement, keyword, [...new Set(alike)].join(' or '));
  else adopt(judgement, nearest);
}

function judgeChoice(judgement: Judgement, keyword: 'oneOf' | 'anyOf'): void {
  const { value, at, enclosing, schemas } = judgement;
  const branches = (at.schema[keyword] ?? []).map((branch, index) => below(at, branch, keyword, index));
  // A child that inherits from the parent which lists it has made the choice already.
  if (branches.some(({ schema }) => schema.$ref && enclosing.some(({ ref }) => ref === schema.$ref))) return;

  const { discriminator } = at.schema;
  const tags = discriminator && expectedTags(judgement, branches, discriminator);
  if (tags) {
    const broken = { keyword: 'discriminator', expected: oneOfWords(tags) };
    judgement.faults.push(mismatch(at, broken, [discriminator.propertyName], tagOf(value, discriminator)));
    return;
  }

  const named = namedBranches(judgement, branches);
  const outcomes = (named.length > 0 ? named : branches).map(judgement.attempt);
  const matches = outcomes.filter(passes);
  if (matches.length === 0) return adoptNearest(judgement, keyword, outcomes);
  for (const match of matches) adopt(judgement, match);
  if (keyword === 'anyOf' || matches.length === 1 || named.length > 0) return;
  if (value === null && branches.some(({ schema }) => schema.nullable ?? flatten(schema, schemas).nullable)) return;
  reject(judgement, keyword, `a value that fits exactly one of ${branches.length} alternatives, not ${matches.length}`);
}

function judgeCondition(judgement: Judgement): void {
  const { at } = judgement;
  const condition = judgement.attempt(below(at, at.schema.if ?? {}, 'if'));
  if (passes(condition)) adopt(judgement, condition);
  const keyword = passes(condition) ? 'then' : 'else';
  adopt(judgement, judgement.attempt(below(at, at.schema[keyword] ?? {}, keyword)));
}

export function hasBranches({ $ref, allOf, oneOf, anyOf, not, discriminator, if: condition }: Schema): boolean {
  return ($ref ?? allOf ?? oneOf ?? anyOf ?? not ?? discriminator ?? condition) !== undefined;
}

/** The keywords that bring further schemas to bear on the same value. */
export function judgeBranches(judgement: Judgement): void {
  const { at } = judgement;
  const { $ref, allOf, oneOf, anyOf, not, discriminator } = at.schema;
  if ($ref !== undefined) {
    const target = judgement.resolve($ref);
    if (target) adopt(judgement, judgement.attempt(target));
    else reject(judgement, '$ref', `a value of the schema ${$ref}, which does not exist`);
  }
  allOf?.forEach((part, index) => adopt(judgement, judgement.attempt(below(at, part, 'allOf', index))));
  if (oneOf?.length) judgeChoice(judgement, 'oneOf');
  if (anyOf?.length) judgeChoice(judgement, 'anyOf');
  const child = discriminator && namedChild(judgement);
  if (child) adopt(judgement, judgement.attempt(child));
  if (at.schema.if !== undefined) judgeCondition(judgement);
  if (not !== undefined && passes(judgement.attempt(below(at, not, 'not')))) {
    const excluded = not.const === undefined ? not.enum : [not.const];
    reject(
      judgement,
      'not',
      excluded ? `anything but ${oneOfWords(excluded)}` : 'a value that the schema does not rule out',
    );
  }
}
