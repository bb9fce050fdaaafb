import { oneOfWords } from './assertions.js';
import { expectedTags, namedBranches, namedChild, tagOf } from './discriminator.js';
import { type Evaluation, type EvaluationResult, below, branchesOf, include, mismatch, reject } from './evaluation.js';
import { flatten } from './flatten.js';
import { membersOf } from './members.js';
import type { Mismatch, Schema } from './types.js';
import { listedValues, own } from './values.js';

const passes = ({ faults }: EvaluationResult): boolean => faults.length === 0;

/** Smaller for the branch that the value was more likely meant to be. */
function distance({ value }: Evaluation, { faults, applied }: EvaluationResult): number {
  const weight = ({ keys, keyword }: Mismatch): number => {
    if (keys.length === 0) return keyword === 'type' ? 1e6 : 1e3;
    // A field with a fixed value is a tag: it tells the branches apart.
    if (keys.length === 1 && (keyword === 'const' || keyword === 'enum')) return 10;
    return keys.length === 1 ? 1 : 0;
  };
  const known = membersOf(value).filter(([key]) => applied.some(({ schema }) => own(schema.properties, String(key))));
  return faults.reduce((sum, fault) => sum + weight(fault) + 0.001, 0) - 2 * known.length;
}

/** When no branch fits, reports the faults of the nearest one, or else all that the branches expect of the value. */
function reportNearest(evaluation: Evaluation, keyword: string, results: EvaluationResult[]): void {
  const ranked = results.map((result) => ({ result, distance: distance(evaluation, result) }));
  const nearest = ranked.reduce((best, next) => (next.distance < best.distance ? next : best)).result;
  const [first] = nearest.faults;
  if (first?.keys.length !== 0) return include(evaluation, nearest);

  // If the nearest branch has the value's type, the branches of other types are not worth naming.
  const reasons = results
    .flatMap(({ faults }) => faults.slice(0, 1))
    .filter((fault) => fault.keys.length === 0 && (first.keyword === 'type' || fault.keyword !== 'type'));
  if (reasons.length < 2) return include(evaluation, nearest);
  const expected = [...new Set(reasons.map((fault) => fault.expected))].join(' or ');
  const fitsSeveral = reasons.some((fault) => fault.fitsSeveral);
  reject(evaluation, { keyword, expected, ...(fitsSeveral && { fitsSeveral }) });
}

function judgeChoice(evaluation: Evaluation, keyword: 'oneOf' | 'anyOf'): void {
  const { value, at, enclosing, schemas } = evaluation;
  const branches = branchesOf(at, keyword);
  // A child may inherit from a parent that lists it as a branch. If the walk came through that child, it is the choice.
  if (branches.some(({ schema }) => schema.$ref && enclosing.some(({ ref }) => ref === schema.$ref))) return;

  const { discriminator } = at.schema;
  const tags = discriminator && expectedTags(evaluation, branches, discriminator);
  if (tags) {
    const broken = { keyword: 'discriminator', expected: oneOfWords(tags) };
    evaluation.faults.push(mismatch(at, broken, [discriminator.propertyName], tagOf(value, discriminator)));
    return;
  }

  const named = namedBranches(evaluation, branches);
  const results = (named.length > 0 ? named : branches).map(evaluation.attempt);
  const matches = results.filter(passes);
  if (matches.length === 0) return reportNearest(evaluation, keyword, results);
  for (const match of matches) include(evaluation, match);
  if (keyword === 'anyOf' || matches.length === 1 || named.length > 0) return;
  if (value === null && branches.some(({ schema }) => schema.nullable ?? flatten(schema, schemas).nullable)) return;
  const expected = `a value that fits exactly one of ${branches.length} alternatives, not ${matches.length}`;
  reject(evaluation, { keyword, expected, fitsSeveral: true });
}

function judgeCondition(evaluation: Evaluation): void {
  const { at } = evaluation;
  const condition = evaluation.attempt(below(at, at.schema.if ?? {}, 'if'));
  if (passes(condition)) include(evaluation, condition);
  const keyword = passes(condition) ? 'then' : 'else';
  include(evaluation, evaluation.attempt(below(at, at.schema[keyword] ?? {}, keyword)));
}

export function hasBranches({ $ref, allOf, oneOf, anyOf, not, discriminator, if: condition }: Schema): boolean {
  return ($ref ?? allOf ?? oneOf ?? anyOf ?? not ?? discriminator ?? condition) !== undefined;
}

/** Judges the keywords that apply further schemas to the same value. */
export function judgeBranches(evaluation: Evaluation): void {
  const { at } = evaluation;
  const { $ref, allOf, oneOf, anyOf, not, discriminator } = at.schema;
  if ($ref !== undefined) {
    const target = evaluation.resolve($ref);
    if (target) include(evaluation, evaluation.attempt(target));
    else reject(evaluation, { keyword: '$ref', expected: `a value of the schema ${$ref}, which does not exist` });
  }
  if (allOf) for (const part of branchesOf(at, 'allOf')) include(evaluation, evaluation.attempt(part));
  if (oneOf?.length) judgeChoice(evaluation, 'oneOf');
  if (anyOf?.length) judgeChoice(evaluation, 'anyOf');
  const child = discriminator && namedChild(evaluation);
  if (child) include(evaluation, evaluation.attempt(child));
  if (at.schema.if !== undefined) judgeCondition(evaluation);
  if (not !== undefined && passes(evaluation.attempt(below(at, not, 'not')))) {
    const excluded = listedValues(not);
    const expected = excluded ? `anything but ${oneOfWords(excluded)}` : 'a value that the schema does not rule out';
    reject(evaluation, { keyword: 'not', expected });
  }
}
