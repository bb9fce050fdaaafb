export type { Actor, Credential, CredentialKey, SchemeSetting, SecurityScheme } from './credential.js';
export type { Check, Finding } from './finding.js';
export { MESSAGES_PER_POLL, QUEUE_PREFIX, RABBITMQ_URL, RABBITMQ_VHOST, type RabbitStep } from './message.js';
export {
  type ChainedValue,
  type CreatedRecord,
  type LocatedCheck,
  type LocatedFinding,
  type Message,
  type ReceivedReply,
  type Result,
  type SentRequest,
  VERDICTS,
  type Verdict,
  headerOf,
  isFailure,
} from './result.js';
export {
  type Capture,
  type CaptureSource,
  type CaseIds,
  type Condition,
  type Expectation,
  type LocalCommand,
  PROBE_KINDS,
  type ParameterPlace,
  type PlannedBody,
  type PlannedInvariant,
  type PlannedParameter,
  type PlannedRequest,
  type ProbeKind,
  type Promised,
  type RecordRef,
  type Role,
  type Serialisation,
  type Step,
  type Style,
  type ValueSource,
} from './step.js';
