export { Roots, anyIndex, causeKey, causesOf, isLikeAnId } from './causes.js';
export {
  type ApiCoverage,
  type Coverage,
  GAPS,
  type Gap,
  type OperationCoverage,
  type Ratio,
  type StatusCoverage,
  coverageOf,
} from './coverage.js';
export { type GateSettings, type Gates, openGates } from './gates.js';
export {
  type Group,
  Groups,
  type Topic,
  describeMembers,
  digestOf,
  listMembers,
  titleIn,
  warningsOf,
  whereOf,
} from './groups.js';
export { refusalOf } from './refusal.js';
export { type ReviewedJournal, excuseOf, isKnown, isShard, withoutShard } from './review.js';
export { type Counts, STANDINGS, type Standing, type SuiteTally, standingOf, tallyOf } from './tally.js';
export {
  MARKS,
  TINTS,
  blameOf,
  describeEntry,
  describeFinding,
  describeLeftover,
  describeWarning,
  exchangeOf,
  failuresOf,
  formatDuration,
  headlineOf,
  nameOf,
  sourceOf,
  titleOf,
  whyUnfinished,
} from './wording.js';
