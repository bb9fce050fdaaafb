export {
  type AccessCell,
  type AccessOperation,
  type AccessTable,
  accessTablesOf,
  cellsIn,
  describeCell,
  describeExpected,
  describeOutcomes,
  worstFirst,
} from './access.js';
export { entryKey, readGateFile, writeGateFile } from './gate-file.js';
export { EMPTY_BASELINE } from './baseline/index.js';
export type { DatedFailure, KnownFailure } from './baseline-review.js';
export { CLASS_NAMES, FAILURE_CLASSES, type FailureClass, blameOf, classOfTest, classedHeadlineOf } from './blame.js';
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
export {
  Groups,
  type Members,
  type Problem,
  describeMembers,
  groupsOf,
  listMembers,
  membersOf,
  warningsOf,
} from './groups.js';
export { type NamedGuess, describeGuesses, namedGuesses } from './guesses.js';
export { looseSpecWarnings } from './loose-spec.js';
export { nameInSpec } from './name-in-spec.js';
export { type Loss, missingTestsOf } from './observed-review.js';
export { LEARN_HINT, refusalOf } from './refusal.js';
export { type ReviewedJournal, isKnown, isShard, toleratedBecause } from './review.js';
export { sentValues } from './sent-values.js';
export {
  type Counts,
  FAILURES_FIRST,
  SHOWN_VERDICTS,
  type ShownVerdict,
  type SuiteTally,
  failingIn,
  shownVerdictOf,
  tallyOf,
  totalOf,
} from './tally.js';
export { type RankedCause, rankedCausesOf } from './triage.js';
export { unmetInvariants } from './unmet-invariants.js';
export {
  MARKS,
  TINTS,
  baselineCaveats,
  describeFinding,
  describeLeftover,
  describeRequestDrift,
  describeWarning,
  displayNameOf,
  exchangeOf,
  failuresOf,
  formatDuration,
  headlineOf,
  routeOf,
  senderOf,
  sourceOf,
  suitePrefix,
  titleIn,
  titleOf,
  whyUnfinished,
} from './wording.js';
