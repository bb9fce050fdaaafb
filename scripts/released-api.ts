// What a program that was written against the released library may rely on: each function and type, with its options
// and the fields of its results. `npm run check:package` compiles this file against the installed package, and an error
// names the field that broke. Add to it when the library grows; to change a line is to break users.
import type * as waybill from 'waybill';

/** The type with its optional fields required, at any depth, so that the loss of one is noticed. */
type Complete<T> = T extends (...args: never) => unknown
  ? unknown
  : T extends (infer Item)[]
    ? Complete<Item>[]
    : T extends object
      ? { [Key in keyof T]-?: Complete<T[Key]> }
      : T;

/** The released fields of a result that are gone, or can now hold something else. */
type BrokenFields<Now, Released> = {
  [Key in keyof Released]-?: Key extends keyof Now
    ? [Now[Key], Complete<Now[Key]>] extends [Released[Key], Complete<Released[Key]>]
      ? never
      : Key
    : Key;
}[keyof Released];

/** The released options that are gone or take less, and a note if a new one is required. */
type BrokenOptions<Now, Released> =
  | {
      [Key in keyof Released]-?: Key extends keyof Now ? ([Released[Key]] extends [Now[Key]] ? never : Key) : Key;
    }[keyof Released]
  | (Released extends Now ? never : 'the released options are refused');

type BrokenFunction<Now, Released> = Now extends Released ? never : 'the signature has changed';
type None<Broken extends never> = Broken;

type Json = null | boolean | number | bigint | string | Json[] | { [key: string]: Json };
type Texts = string | string[];

// Options

interface Host {
  cwd: string;
  env: Record<string, string | undefined>;
  out: Terminal;
  err: Terminal;
}
interface Terminal {
  write(text: string): unknown;
  isTTY?: boolean;
  columns?: number;
}

interface Common {
  config?: string;
  host?: Partial<Host>;
}
interface InEnvironment extends Common {
  environment?: string;
}
interface Abortable {
  signal?: AbortSignal;
}
interface Watched extends Abortable {
  onResult?: (result: waybill.Result) => void;
}
interface SpecOptions {
  api?: Texts;
  spec?: string;
  specHeader?: Record<string, string>;
  overlay?: Texts;
}
interface FixtureOptions {
  overrides?: Texts;
  only?: Texts;
  rabbitmqUrl?: string;
  rabbitmqVhost?: string;
}
interface SourceOptions extends InEnvironment, SpecOptions, FixtureOptions {
  collection?: Texts;
  tests?: Texts;
  portmanConfig?: string;
  portmanOptions?: string;
  exclude?: Texts;
  readOnly?: boolean;
  reversible?: boolean;
  disposable?: boolean;
  strict?: boolean;
  probes?: Texts | boolean;
  probeLimit?: number;
}
interface TargetOptions {
  baseUrl?: string;
  envVar?: Record<string, Json>;
  header?: Record<string, string>;
  auth?: Record<string, string | Record<string, string>>;
}
interface SendingOptions {
  bail?: boolean;
  timeoutRequest?: number;
  timeoutScript?: number;
  insecure?: boolean;
  sslClientCert?: string;
  sslClientKey?: string;
  sslClientPassphrase?: string;
  sslExtraCaCerts?: string;
  maxReplySize?: number | string;
  maxStreamTime?: number;
}
interface ReportingOptions extends InEnvironment {
  reporters?: Texts;
  reporterOptions?: Record<string, Record<string, string | number | boolean>>;
  reportDir?: string;
  minCoverage?: string | number;
  baseline?: string;
  updateBaseline?: boolean;
  observed?: string;
  updateObserved?: boolean;
  destinations?: CustomDestination<unknown>[];
}
interface BrokerOptions {
  brokerUrl?: string;
  appVersion?: string;
}
interface VerdictOptions extends BrokerOptions {
  publish?: boolean;
  branch?: string;
  mainBranch?: string;
  buildUrl?: string;
}
interface DeploymentOptions extends Common, BrokerOptions, Abortable {
  pacticipant?: string;
  toEnvironment?: string;
}

interface BuildOptions extends SourceOptions {
  out?: string;
}
interface RunOptions extends SourceOptions, TargetOptions, SendingOptions, ReportingOptions, Watched {
  workspace?: string;
  maxWait?: string;
  concurrency?: number;
  rate?: number;
  shard?: string;
  independentFolders?: boolean;
  folder?: Texts;
  iterationData?: string;
  iterationCount?: number;
  globals?: string;
  globalVar?: Record<string, Json>;
  delayRequest?: number;
  ignoreRedirects?: boolean;
  cookieJar?: string;
  workingDir?: string;
  sslClientCertList?: string;
}
interface LearnOptions extends Omit<
  RunOptions,
  | 'collection'
  | 'workspace'
  | 'portmanConfig'
  | 'portmanOptions'
  | 'shard'
  | 'independentFolders'
  | 'destinations'
  | 'onResult'
> {
  out?: string;
  learnTries?: number;
  learnBudget?: number;
}
interface ReportOptions extends ReportingOptions, VerdictOptions {
  dirs: string[];
  dryRun?: boolean;
}
interface CleanupOptions extends SourceOptions, TargetOptions, Omit<SendingOptions, 'bail'> {
  dirs: string[];
  maxWait?: string;
  rate?: number;
  forget?: boolean;
}
interface PublishOptions extends SourceOptions, TargetOptions {
  workspace?: string;
  monitor?: string;
  timezone?: string;
  mock?: boolean;
  mockPublic?: boolean;
  dryRun?: boolean;
}
interface CheckPactsOptions extends ReportingOptions, SpecOptions {
  pact?: Texts;
  provider?: Texts;
}
interface VerifyPactsOptions
  extends CheckPactsOptions, FixtureOptions, TargetOptions, SendingOptions, VerdictOptions, Watched {
  stateUrl?: string;
  handlers?: string;
  breakingChange?: boolean;
  consumer?: string;
  selector?: Texts;
  pending?: boolean;
  wipSince?: string;
}
interface PublishPactsOptions extends InEnvironment, BrokerOptions, Abortable {
  pact?: Texts;
  branch?: string;
  buildUrl?: string;
}
interface CanIDeployOptions extends DeploymentOptions {
  branch?: string;
  mainBranch?: string;
  breakingChange?: boolean;
  retryWhileUnknown?: number;
  retryInterval?: number;
}
interface RecordDeploymentOptions extends DeploymentOptions {
  applicationInstance?: string;
}

// What users implement

interface Destination<Run, Item> {
  name: string;
  target: string;
  batchSize: number;
  items: (journal: waybill.Journal) => Iterable<Item>;
  describe: (item: Item) => string;
  open: (journal: waybill.Journal, mayExist: boolean) => Promise<Run>;
  send: (run: Run, batch: Item[]) => Promise<void | Map<string, string>>;
  complete?: (run: Run) => Promise<void>;
  links: (run: Run) => Promise<string[]>;
}
interface CustomDestination<Run> extends Partial<Destination<Run, waybill.Result>> {
  name: string;
  send: Destination<Run, waybill.Result>['send'];
  secrets?: string[];
  check?: () => void | Promise<void>;
}

interface State {
  name: string;
  params: Record<string, Json>;
}
type StateFunction = (parameters: Record<string, Json>) => unknown;
type InteractionHook = (interaction: {
  consumer: string;
  provider: string;
  description: string;
  states: State[];
}) => unknown;
type MessageProvider = (message: {
  description: string;
  providerStates: State[];
  content?: unknown;
  metadata?: unknown;
}) => unknown;
interface PactHandlers {
  stateHandlers?: Record<string, StateFunction | { setup?: StateFunction; teardown?: StateFunction }>;
  messageProviders?: Record<string, MessageProvider>;
  requestHeaders?: InteractionHook;
  beforeAll?: () => unknown;
  afterAll?: () => unknown;
  beforeEach?: InteractionHook;
  afterEach?: InteractionHook;
}

// Errors

interface Place {
  file: string;
  line?: number;
}
interface Diagnostic {
  code: string;
  message: string;
  place?: Place;
  hint?: string;
}
interface InputError extends Error {
  diagnostics: Diagnostic[];
}
interface ServiceError extends Error {
  status?: number;
  retryAfterMs?: number;
  isBusy: boolean;
  isTransient: boolean;
}

// Collections

type Description = string | { content?: string; type?: string };
interface Pair {
  key: string;
  value?: string | null;
  disabled?: boolean;
  description?: Description;
}
interface Variable {
  key?: string;
  value?: unknown;
  type?: string;
  description?: Description;
  disabled?: boolean;
}
interface Url {
  raw?: string;
  protocol?: string;
  host?: Texts;
  port?: string;
  path?: Texts;
  query?: Pair[];
  variable?: Pair[];
}
interface Body {
  mode?: 'raw' | 'urlencoded' | 'formdata' | 'file' | 'graphql';
  raw?: string;
  urlencoded?: Pair[];
  formdata?: (Pair & { type?: 'file' | 'text'; src?: Texts | null; contentType?: string })[];
  options?: { raw?: { language?: string } };
}
interface Request {
  method?: string;
  url?: string | Url;
  header?: string | Pair[];
  body?: Body | null;
  auth?: unknown;
  description?: Description;
}
interface SavedReply {
  id?: string;
  name?: string;
  originalRequest?: string | Request;
  status?: string;
  code?: number;
  header?: string | Pair[] | null;
  body?: string | null;
}
interface Scripted {
  event?: { listen: string; script?: { id?: string; type?: string; exec?: Texts }; disabled?: boolean }[];
  variable?: Variable[];
  protocolProfileBehavior?: Record<string, unknown>;
}
interface Item extends Scripted {
  id?: string;
  name?: string;
  description?: Description;
  item?: Item[];
  request?: string | Request;
  response?: SavedReply[];
}
interface Collection extends Scripted {
  info: { name: string; schema: string; _postman_id?: string; description?: Description };
  item: Item[];
  auth?: unknown;
}
interface BuiltCollection {
  name: string;
  collection: Collection;
  file?: string;
  requests: number;
  skipped: number;
  inputs: string[];
  withheld: string[];
  warnings: Diagnostic[];
}

// Results

type Verdict = 'passed' | 'failed' | 'errored' | 'blocked' | 'skipped';
interface Finding {
  side: 'provider' | 'request';
  part: 'header' | 'status' | 'route' | 'media-type' | 'parameter' | 'body' | 'capture' | 'expectation' | 'script';
  at?: string;
  keys?: (string | number)[];
  mapKeys?: number[];
  keyword?: string;
  expected: string;
  actual: string;
  actualType?: string;
  pointer?: string;
  place?: Place;
}
interface Message {
  headers: [string, string][];
  body?: string;
  bytes: number;
  cut?: boolean;
}
interface Result {
  type: 'result';
  id: string;
  key: string;
  suite: string;
  folders: string[];
  name: string;
  role: 'setup' | 'test' | 'cleanup' | 'teardown';
  probe?: 'minimal' | 'examples' | 'invalid' | 'auth' | 'lifecycle';
  operation?: { key: string; id?: string };
  order: number;
  iteration: number;
  parameters?: Record<string, string>;
  lane?: number;
  verdict: Verdict;
  reason?: string;
  blockedBy?: string;
  formerKey?: string;
  tolerated?: string;
  unclaimed?: boolean;
  startedAt: number;
  durationMs: number;
  checks: { name: string; status: 'passed' | 'failed' | 'skipped'; findings: Finding[] }[];
  warnings: Finding[];
  cases: Record<string, string[]>;
  inputs: { variable: string; value: string; step: string }[];
  guesses?: { place: string; missingFrom?: string }[];
  readsOwnRecord?: boolean;
  request?: Message & { method: string; url: string };
  reply?: Message & { status: number; latencyMs: number; unfinished?: boolean };
}

interface Suite {
  type: 'suite';
  name: string;
  fingerprint: string;
  baseUrl?: string;
  spec?: { file: string; version: string };
  operations?: { key: string; id?: string; statuses: string[]; place?: Place }[];
  pact?: {
    consumer: string;
    provider: string;
    interactions: (string | null)[];
    tolerated?: string;
    links?: { results: string; provider?: string };
    version?: string;
    branch?: string;
  };
}
interface Leftover {
  suite: string;
  resource: string;
  identity: Record<string, Json>;
  step: string;
  kind?: 'write';
  request?: string;
  address?: string;
  marks?: string[];
  uncertain?: boolean;
  reason?: string;
  removable?: boolean;
}
interface Journal {
  dirs: string[];
  start: { type: 'start'; id: string; startedAt: number; waybill: string; shard?: { index: number; count: number } };
  suites: Suite[];
  end?: { type: 'end'; endedAt: number; stopped?: 'bail' | 'interrupt'; leftovers: Leftover[] };
  leftovers?: Leftover[];
  counts: Record<Verdict, number>;
  results(): Iterable<Result>;
}

type Gap = 'errored' | 'blocked' | 'skipped' | 'refused' | 'excluded';
interface Ratio {
  covered: number;
  total: number;
  percent: number;
}
interface OperationCoverage {
  key: string;
  id?: string;
  place?: Place;
  covered: boolean;
  unselected?: boolean;
  gap?: Gap;
  reason?: string;
  statuses: { status: string; covered: boolean; gap?: Gap | 'unprovoked' }[];
  undeclared: number[];
}
interface Coverage {
  operations: Ratio;
  statuses: Ratio;
  unselected?: number;
  uncheckedBodies?: number;
  apis: { spec?: string; suites: string[]; operations: OperationCoverage[] }[];
}

interface Outcome {
  status: 'passed' | 'failed' | 'empty' | 'unfinished';
  counts: Record<Verdict, number>;
  coverage?: Coverage;
  summary: string[];
  reportDir: string;
  files: string[];
  links: string[];
  undelivered: { reporter: string; message: string }[];
  leftovers?: Leftover[];
  results(): Iterable<Result & { known?: boolean }>;
  minCoverage?: { percent: number; met: boolean };
  observed?: {
    file: string;
    losses: {
      suite: string;
      test: string;
      kind: 'field' | 'record' | 'test';
      field?: string;
      reason?: string;
      place?: Place;
    }[];
    confirmed: { tests: number; fields: number };
    added: { tests: number; fields: number };
    unread: number;
    otherSuites?: string[];
    updated?: boolean;
    notUpdated?: string;
  };
  baseline?: {
    renamed?: number;
    file: string;
    known: { failed: number; blocked: number };
    fixed: { suite: string; test: string; failure: string }[];
    unproven?: { suite: string; test: string; failure: string }[];
    expired?: { suite: string; test: string; failure: string; reason?: string; until?: string }[];
    expiring?: { suite: string; test: string; failure: string; reason?: string; until?: string }[];
    covered?: number;
    perTest?: number;
    otherSuites?: string[];
    updated?: { added: number; removed: number };
    notUpdated?: string;
  };
}
interface RunOutcome extends Outcome {
  warnings: Diagnostic[];
}
interface ReportOutcome extends Outcome {
  pacts: PactVerdict[];
}
interface VerifyOutcome extends RunOutcome, ReportOutcome {}
interface LearnOutcome {
  file: string;
  repaired: string[];
  drift: { operation: string; kind: string }[];
  questions: { exchange: string; message?: string; blocked: number }[];
  reach?: { before: number; after: number; total: number };
  requests: number;
  leftovers: Leftover[];
  run?: RunOutcome;
  stopped?: string;
  unanswered?: string;
}
interface CleanupOutcome {
  removed: Leftover[];
  left: (Leftover & { server?: string })[];
  failures: Result[];
}

interface DiffOptions extends InEnvironment {
  old: string;
  new: string;
  overlay?: Texts;
  overrides?: Texts;
  collection?: Texts;
  pact?: Texts;
  acceptedBreaks?: string;
  accept?: string;
  reporters?: Texts;
  reportDir?: string;
}
interface Hit {
  name: string;
  detail?: string;
  place?: Place;
}
interface SpecChange {
  level: 'breaking' | 'warning' | 'compatible';
  rule: string;
  at: string;
  message: string;
  owner: string;
  old: Place & { pointer: string };
  new: Place & { pointer: string };
  uses: { operation: string; operationId?: string; part: string; direction?: 'request' | 'reply'; status?: string }[];
  accepted?: { reason: string };
  overrides?: Hit[];
  consumers?: Hit[];
}
interface DiffOutcome {
  status: 'passed' | 'failed';
  counts: Record<'breaking' | 'warning' | 'accepted' | 'compatible', number>;
  changes: SpecChange[];
  files: string[];
  warnings: Diagnostic[];
}

interface Change {
  type: 'added' | 'changed' | 'removed' | 'kept';
  what: string;
}
interface Published {
  kind: 'collection' | 'environment' | 'monitor' | 'mock';
  name: string;
  action: 'created' | 'updated' | 'unchanged';
  changes: Change[];
  uid?: string;
  url?: string;
}
interface PublishOutcome {
  published: Published[];
  failure?: string;
  warnings: Diagnostic[];
}

interface PactVerdict {
  suite: string;
  consumer: string;
  provider: string;
  success: boolean;
  partial?: string;
  published: boolean;
  undelivered?: string;
}
interface PublishedPacts {
  version: string;
  branch?: string;
  pacts: { consumer: string; provider: string; files: string[]; notices: string[]; failure?: string }[];
}
interface Deployment {
  pacticipant: string;
  version: string;
  environment: string;
}
interface Party {
  name: string;
  version?: string;
}
interface Deployability extends Deployment {
  answer: 'skipped' | 'yes' | 'no' | 'unknown';
  reason: string;
  pacts: { consumer: Party; provider: Party; verification: 'passed' | 'failed' | 'missing'; url?: string }[];
}
interface RecordedDeployment extends Deployment {
  failure?: string;
}

type ResultOfOutcome = ReturnType<waybill.Outcome['results']> extends Iterable<infer One> ? One : never;

export type Checks = [
  None<BrokenFunction<typeof waybill.build, (options?: BuildOptions) => Promise<waybill.BuiltCollection[]>>>,
  None<BrokenFunction<typeof waybill.run, (options?: RunOptions) => Promise<waybill.RunOutcome>>>,
  None<BrokenFunction<typeof waybill.report, (options: ReportOptions) => Promise<waybill.ReportOutcome>>>,
  None<BrokenFunction<typeof waybill.learn, (options?: LearnOptions) => Promise<waybill.LearnOutcome>>>,
  None<BrokenFunction<typeof waybill.cleanup, (options: CleanupOptions) => Promise<waybill.CleanupOutcome>>>,
  None<BrokenFunction<typeof waybill.diff, (options: DiffOptions) => Promise<waybill.DiffOutcome>>>,
  None<BrokenFunction<typeof waybill.publish, (options?: PublishOptions) => Promise<waybill.PublishOutcome>>>,
  None<BrokenFunction<typeof waybill.checkPacts, (options?: CheckPactsOptions) => Promise<waybill.Outcome>>>,
  None<BrokenFunction<typeof waybill.verifyPacts, (options?: VerifyPactsOptions) => Promise<waybill.VerifyOutcome>>>,
  None<BrokenFunction<typeof waybill.publishPacts, (options?: PublishPactsOptions) => Promise<waybill.PublishedPacts>>>,
  None<BrokenFunction<typeof waybill.canIDeploy, (options?: CanIDeployOptions) => Promise<waybill.Deployability>>>,
  None<
    BrokenFunction<
      typeof waybill.recordDeployment,
      (options?: RecordDeploymentOptions) => Promise<waybill.RecordedDeployment>
    >
  >,
  None<BrokenFunction<typeof waybill.InputError, new (...diagnostics: Diagnostic[]) => InputError>>,
  None<
    BrokenFunction<
      typeof waybill.ServiceError,
      new (message: string, status?: number, retryAfterMs?: number, isBusy?: boolean) => ServiceError
    >
  >,

  None<BrokenOptions<waybill.BuildOptions, BuildOptions>>,
  None<BrokenOptions<waybill.RunOptions, RunOptions>>,
  None<BrokenOptions<waybill.ReportOptions, ReportOptions>>,
  None<BrokenOptions<waybill.LearnOptions, LearnOptions>>,
  None<BrokenOptions<waybill.CleanupOptions, CleanupOptions>>,
  None<BrokenOptions<waybill.DiffOptions, DiffOptions>>,
  None<BrokenOptions<waybill.PublishOptions, PublishOptions>>,
  None<BrokenOptions<waybill.CheckPactsOptions, CheckPactsOptions>>,
  None<BrokenOptions<waybill.VerifyPactsOptions, VerifyPactsOptions>>,
  None<BrokenOptions<waybill.PublishPactsOptions, PublishPactsOptions>>,
  None<BrokenOptions<waybill.CanIDeployOptions, CanIDeployOptions>>,
  None<BrokenOptions<waybill.RecordDeploymentOptions, RecordDeploymentOptions>>,
  None<BrokenOptions<waybill.Host, Host>>,
  None<BrokenOptions<waybill.Terminal, Terminal>>,
  None<BrokenOptions<waybill.Diagnostic, Diagnostic>>,
  None<BrokenOptions<waybill.Place, Place>>,
  None<BrokenOptions<waybill.PactHandlers, PactHandlers>>,
  None<BrokenOptions<waybill.Destination<{ id: number }>, Destination<{ id: number }, waybill.Result>>>,
  None<BrokenOptions<waybill.Destination<string, { id: string }>, Destination<string, { id: string }>>>,
  None<BrokenOptions<waybill.CustomDestination<{ id: number }>, CustomDestination<{ id: number }>>>,
  None<BrokenOptions<waybill.CustomDestination, CustomDestination<unknown>>>,
  None<BrokenOptions<waybill.Refusals, Map<string, string>>>,

  None<BrokenFields<waybill.Host, Host>>,
  None<BrokenFields<waybill.Terminal, Terminal>>,
  None<BrokenFields<waybill.InputError, InputError>>,
  None<BrokenFields<waybill.ServiceError, ServiceError>>,
  None<BrokenFields<waybill.ReportFolderError, { diagnostic: Diagnostic }>>,
  None<BrokenFields<waybill.Diagnostic, Diagnostic>>,
  None<BrokenFields<waybill.Place, Place>>,
  None<BrokenFields<waybill.Collection, Collection>>,
  None<BrokenFields<waybill.BuiltCollection, BuiltCollection>>,
  None<BrokenFields<waybill.Result, Result>>,
  None<BrokenFields<waybill.Journal, Journal>>,
  None<BrokenFields<waybill.Coverage, Coverage>>,
  None<BrokenFields<waybill.Outcome, Outcome>>,
  None<BrokenFields<waybill.RunOutcome, RunOutcome>>,
  None<BrokenFields<waybill.ReportOutcome, ReportOutcome>>,
  None<BrokenFields<waybill.VerifyOutcome, VerifyOutcome>>,
  None<BrokenFields<waybill.LearnOutcome, LearnOutcome>>,
  None<BrokenFields<waybill.CleanupOutcome, CleanupOutcome>>,
  None<BrokenFields<waybill.DiffOutcome, DiffOutcome>>,
  None<BrokenFields<waybill.Change, Change>>,
  None<BrokenFields<waybill.Published, Published>>,
  None<BrokenFields<waybill.PublishOutcome, PublishOutcome>>,
  None<BrokenFields<waybill.PactVerdict, PactVerdict>>,
  None<BrokenFields<waybill.PublishedPacts, PublishedPacts>>,
  None<BrokenFields<waybill.Deployability, Deployability>>,
  None<BrokenFields<waybill.RecordedDeployment, RecordedDeployment>>,
  None<BrokenFields<ResultOfOutcome, Result & { known?: boolean }>>,
  None<Exclude<waybill.Verdict, Verdict> | Exclude<Verdict, waybill.Verdict>>,
];
