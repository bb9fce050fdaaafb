export { Blockers, anyIndex, causeKey, causesOf, isLikeAnId } from './causes.js';
export {
  type ApiCoverage,
  type Coverage,
  type CoverageGap,
  GAPS,
  type OperationCoverage,
  type Ratio,
  type StatusCoverage,
  coverageOf,
} from './coverage.js';
export { type GateSettings, type Gates, openGates } from './gates.js';
export { Groups, type Problem, describeMembers, groupsOf, listMembers, warningsOf } from './groups.js';
export { refusalOf } from './refusal.js';
export { type ReviewedJournal, isKnown, isShard, toleratedBecause } from './review.js';
export {
  type Counts,
  SHOWN_VERDICTS,
  type ShownVerdict,
  type SuiteTally,
  failingIn,
  shownVerdictOf,
  tallyOf,
  totalOf,
} from './tally.js';
export { unmetInvariants } from './unmet-invariants.js';
export {
  MARKS,
  TINTS,
  baselineCaveats,
  blameOf,
  describeFinding,
  describeLeftover,
  describeWarning,
  displayNameOf,
  exchangeOf,
  failuresOf,
  formatDuration,
  headlineOf,
  routeOf,
  sourceOf,
  suitePrefix,
  titleIn,
  titleOf,
  whyUnfinished,
} from './wording.js';
