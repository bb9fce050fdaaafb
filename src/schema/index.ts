export { SLOW_PATTERN, brokenAssertion, oneOfWords, typeWords } from './assertions.js';
export { fromText } from './coerce.js';
export { copyKey, pointerOfKey } from './copies.js';
export { pinnedTags } from './discriminator.js';
export { type Located, NOTHING, below, pointerOf } from './evaluation.js';
export {
  type Composition,
  type FlatSchema,
  alternativesAt,
  alternativesOf,
  compositionOf,
  flatten,
  isOfOtherDirection,
  nameOf,
} from './flatten.js';
export { CHECKED_FORMATS, formatFault } from './formats.js';
export type { Inspection } from './inspection.js';
export { type Judge, appliedTo, createJudge } from './judge.js';
export { matchesPattern } from './matcher.js';
export { memberSchemas, membersOf } from './members.js';
export { mergeSchemas } from './merge.js';
export { compilePattern, tokensOf } from './pattern.js';
export {
  type RouteMatch,
  type RequestContract,
  type RequestFault,
  type Route,
  type Router,
  type WireRequest,
  basePathOf,
  createRouter,
  findMedia,
  isInQueryString,
  isInWholeQuery,
  judgeTwins,
  memberNames,
  queryStringValue,
  readBody,
  readParameter,
  readQueryString,
  rootOf,
} from './request/index.js';
export { describesEvent, inspectEvents, inspectLines } from './streams/index.js';
export type { Direction, FreshValue, Mismatch, Schema, SchemaType, Schemas } from './types.js';
export { createAppliedFinder, dependsOnValue, schemasOfMember } from './undeclared.js';
export { type Validator, createValidator } from './validate.js';
export { fingerprint, isAmong, listedValues, own, typeOf, typesOf } from './values.js';
export { readXml } from './xml/index.js';
