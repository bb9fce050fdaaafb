// A cause as the baseline stores it: one fault at one place in the spec, such as `Issue.assignee is null`.
import type { LocatedFinding } from '../../../model/index.js';
import { SLOW_PATTERN } from '../../../schema/index.js';
import { isLikeAnId } from '../causes.js';
import { nameInSpec } from '../name-in-spec.js';

const TYPES = new Map([
  ['null', 'null'],
  ['string', 'a string'],
  ['number', 'a number'],
  ['integer', 'a number'],
  ['boolean', 'a boolean'],
  ['array', 'an array'],
  ['object', 'an object'],
]);

const TYPE = [...new Set(TYPES.values())].join('|');
const FAULT = `is (?:missing|undeclared|${TYPE})|breaks \\w+(?: with (?:${TYPE}))?`;
/** Its groups are the name of the place and the fault. Between them may stand the place's file. */
export const CAUSE = new RegExp(`^ *(\\S.*?)(?: \\([^()]+\\))? +(${FAULT}) *$`.replaceAll(' ', '\\s'));

/** A body that could not be read or judged has no one wrong place, and may hide any fault. */
const UNJUDGED = ['json', 'syntax', 'xml', 'body', 'depth', '$ref', SLOW_PATTERN];
const EXTRA_FIELD = ['undeclared', 'additionalProperties', 'unevaluatedProperties'];

/** Undefined unless a reply's body or header departs from a schema of the spec. */
export function causeOf(finding: LocatedFinding): string | undefined {
  const { side, part, keyword, pointer = '', keys = [], writtenAt } = finding;
  if (side !== 'provider' || (part !== 'body' && part !== 'header') || writtenAt) return undefined;
  if (keyword === undefined || UNJUDGED.includes(keyword)) return undefined;
  // The spec has no place for a header that it does not declare.
  if (part === 'header' && keyword === 'undeclared') return undefined;
  const isData = EXTRA_FIELD.includes(keyword) && isLikeAnId(String(keys.at(-1)));
  const name = nameInSpec(isData ? { ...finding, keys: ['*'] } : finding);
  if (!name) return undefined;
  // Schemas in two files may have the same name.
  const [file] = pointer.split('#');
  const place = file ? `${name} (${file})` : name;
  // A server may put a line break into the name of a field.
  return `${place} ${faultOf(keyword, finding)}`.replace(/\s+/g, ' ').trim();
}

function faultOf(keyword: string, { actualType = '' }: LocatedFinding): string {
  if (keyword === 'required' || keyword === 'dependentRequired') return 'is missing';
  if (EXTRA_FIELD.includes(keyword)) return 'is undeclared';
  const type = TYPES.get(actualType);
  if (type && (keyword === 'type' || type === 'null')) return `is ${type}`;
  // A value of any type can break these, and each type is another fault.
  return type && ['anyOf', 'oneOf', 'not'].includes(keyword) ? `breaks ${keyword} with ${type}` : `breaks ${keyword}`;
}

export interface CauseParts {
  /** The key of the operation, if the schema is written inside one. */
  operation?: string;
  /** The last field in the name of the place. */
  field?: string;
  /** The place is a header or the whole body, so no list can hide it. */
  isOutermost: boolean;
  isUndeclared: boolean;
}

export function parseCause(cause: string): CauseParts {
  const [, name = '', fault = ''] = CAUSE.exec(cause) ?? [];
  const operation = /^[A-Z]+ \/\S*/.exec(name)?.[0];
  const rest = name.slice(operation?.length);
  const isOutermost = /(^| )header \S+$| body$/.test(rest);
  const field = /\.([^.[*]+)(\[\d*\]|\.\*)*$/.exec(rest)?.[1];
  return { operation, field: isOutermost ? undefined : field, isOutermost, isUndeclared: fault.endsWith('undeclared') };
}
