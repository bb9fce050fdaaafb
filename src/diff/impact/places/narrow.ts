// Which alternatives of a `oneOf`, an `anyOf` or a discriminator a value may be.
import { type Json, isObject, mayHoldVariable } from '../../../core/index.js';
import { type Direction, type Mismatch, type Schemas, createJudge, own } from '../../../schema/index.js';
import { type Part, plainPart } from '../../schemas/index.js';

/** A consumer lists only what it reads of a reply. */
const PRESENCE_KEYWORDS = ['required', 'dependentRequired', 'minProperties', 'minItems', 'contains'];

/** All of them, if the value fits none. */
export function alternativesFor(value: Json, all: Part[][], schemas: Schemas, direction: Direction): Part[][] {
  if (all.length < 2) return all;
  const judge = createJudge(schemas, direction);
  const rulesOut = ({ keyword, actual, fitsSeveral }: Mismatch): boolean => {
    if (fitsSeveral || (typeof actual === 'string' && mayHoldVariable(actual))) return false;
    return direction === 'request' || !PRESENCE_KEYWORDS.includes(keyword);
  };
  const fitting = all.filter((parts) => !parts.some((part) => judge(value, plainPart(part)).faults.some(rulesOut)));
  return fitting.length > 0 ? bestDeclaring(value, fitting) : all;
}

/** An open schema takes any object. It gives way to one that declares the same of the value's fields, and more. */
function bestDeclaring(value: Json, alternatives: Part[][]): Part[][] {
  const names = isObject(value) ? Object.keys(value) : [];
  const declared = alternatives.map((parts) =>
    names.filter((name) => parts.some(({ schema }) => own(schema.properties, name))),
  );
  const isOutdone = (ours: string[]): boolean =>
    declared.some((theirs) => theirs.length > ours.length && ours.every((name) => theirs.includes(name)));
  return alternatives.filter((_, index) => !isOutdone(declared[index] ?? []));
}
