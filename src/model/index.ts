export {
  type Actor,
  type Credential,
  type CredentialKey,
  DEFAULT_ACTOR,
  type SchemeSetting,
  type SecurityScheme,
} from './credential.js';
export type {
  BodyExpectation,
  Capture,
  CaptureSource,
  Expectation,
  ExpressionExpectation,
  HeaderExpectation,
  TimeExpectation,
  PlannedInvariant,
  TestSpecExpectation,
} from './expectation.js';
export { type Check, type Finding, describeBreach } from './finding.js';
export { isMark } from './fresh.js';
export { type CodeManifest, MANIFEST_VERSION, type Manifest, type StepManifest } from './manifest.js';
export { MESSAGES_PER_POLL, QUEUE_PREFIX, RABBITMQ_URL, RABBITMQ_VHOST, type RabbitAction } from './message.js';
export {
  type CreatedRecord,
  type Creation,
  ETAG_VARIABLE,
  type Leftover,
  type Listing,
  type ProofRules,
  type RecordChanges,
  type RecordRef,
  type RecordSearch,
  type TrackedRecord,
  isVersionVariable,
  versionVariable,
} from './record.js';
export type { NewRecord, Observation, Outline, OutlineField } from './observation.js';
export {
  type FieldLocation,
  type RequestDrift,
  type LocalFile,
  type ParameterPlace,
  type PlannedBody,
  type PlannedParameter,
  type PlannedRequest,
  type Serialisation,
  type Style,
  type Upload,
  formatLocation,
  isKnownMethod,
  isWrite,
  uploadsOf,
} from './request.js';
export {
  type ChainedValue,
  type Guess,
  type LocatedCheck,
  type LocatedFinding,
  type Message,
  type ReceivedReply,
  type Result,
  type SentRequest,
  VERDICTS,
  type Verdict,
  headerOf,
  valueOfReply,
  isFailure,
} from './result.js';
export { type Hazard, type Skip, describeSkip } from './skip.js';
export {
  type Access,
  type CaseIds,
  type CleanupStep,
  type Condition,
  type HttpStep,
  type LocalCommand,
  type MessageStep,
  type NameInPath,
  PROBE_KINDS,
  type ProbeKind,
  type RequestStep,
  type Role,
  type Step,
  type ValueSource,
  capturedVariables,
  capturesOf,
  expectationsOf,
  isHttp,
  isVariation,
  operationOf,
  scriptsOf,
  sendsRequest,
  variablesSetByScripts,
} from './step.js';
export { type OverridePlace, type Written, toPortable } from './written.js';
export type { UserScript } from './script.js';
export { type UncheckedBody, type UncheckedReason, countUnchecked, describeUnchecked } from './unchecked.js';
