// The runtime behind Postman's script API, and the entry of the bundle that a collection carries.
// waybill's own runner calls it too, with a `pm` of its own making.
import { type GraphqlBody, type Json, parseJson, stringifyJson, toText } from '../core/index.js';
import type { Check } from '../model/index.js';
import type { Field, FilledRequest, HostReply, HostRequest, HostVariables, RuntimeHost, SideRequest } from './host.js';
import { type PmJar, withJarEmptied } from './postman-jar.js';
import { type AttemptReport, LANE_VARIABLE, NOTE_VARIABLE, OWN_REQUEST_ID, STATE_VARIABLE } from './protocol.js';
import { type Runtime, createRuntime } from './runtime.js';
import { type State, parseState } from './state.js';
import type { JudgeOptions, ObserveOptions, PrepareOptions, ScriptOptions, Shared } from './types.js';

/** The global `waybill`. Stored collections call it, so its methods keep their names and arguments. */
export interface Waybill extends Pick<Runtime, 'always' | 'plugIn'> {
  /** Tells it from the one that another collection left in the sandbox. */
  build: string;
  start(pm: Pm): void;
  prepare(pm: Pm, options: PrepareOptions, setTimeout?: Script['setTimeout']): void;
  judge(script: Script, options?: JudgeOptions): void;
  observe(script: Script, options: ObserveOptions): void;
  beforeRequest(pm: Pm, options: ScriptOptions, script: () => void): void;
  confirm(pm: Pm): void;
  afterReply(pm: Pm, options: ScriptOptions, script: () => void): void;
}

export function create(build: string, sharedJson: string): Waybill {
  const runtime = createRuntime(parseJson(sharedJson) as unknown as Shared);
  return {
    build,
    always: runtime.always,
    plugIn: runtime.plugIn,
    start: (pm) => runtime.start(new PostmanHost({ pm })),
    prepare: (pm, options, setTimeout) => runtime.prepare(new PostmanHost({ pm, setTimeout }), options),
    judge: (script, options) => runtime.judge(new PostmanHost(script), options),
    observe: (script, options) => runtime.observe(new PostmanHost(script), options),
    beforeRequest: (pm, options, script) => runtime.beforeRequest(new PostmanHost({ pm }), options, script),
    confirm: (pm) => runtime.confirm(new PostmanHost({ pm })),
    afterReply: (pm, options, script) => runtime.afterReply(new PostmanHost({ pm }), options, script),
  };
}

/** The globals that a script hands over: only those that its call needs. They stop working when that script ends. */
export interface Script {
  pm: Pm;
  console?: { warn(text: string): void };
  setTimeout?(callback: () => void, ms: number): unknown;
}

export interface Pm {
  info: { requestId: string; requestName: string };
  variables: PmScope & { replaceIn(text: string): string; toObject(): Record<string, unknown> };
  environment: PmScope;
  collectionVariables: PmScope;
  globals: PmScope;
  request: {
    method: string;
    url: { query: PmList; toString(): string; update(url: string): void };
    headers: PmList;
    body?: PmBody;
  };
  response?: PmResponse;
  cookies?: { jar?(): PmJar };
  test: ((name: string, check: () => void) => void) & { skip(name: string): void };
  /** Newman 5 lacks it, and Newman 6.0 parts of it. */
  execution?: { location?: (string | undefined)[]; skipRequest?(): void; setNextRequest?(id: string | null): void };
  sendRequest(request: object, done: (error: PmError | null, reply: PmResponse) => void): void;
}

/** Only the enumerable fields of an error reach a script, and the message of a system error is none of them. */
interface PmError {
  message?: string;
  code?: string;
}

export interface PmScope {
  get(name: string): unknown;
  set(name: string, value: unknown): void;
  unset(name: string): void;
}

interface PmList {
  all(): (Field & { disabled?: boolean })[];
  add(field: Field): void;
  clear(): void;
}

interface PmBody {
  mode?: string;
  disabled?: boolean;
  raw?: Json;
  urlencoded?: PmList;
  formdata?: PmList;
  graphql?: GraphqlBody;
  file?: { src?: string; value?: unknown };
  options?: { raw?: { language?: string } };
}

export interface PmResponse {
  /** Absent when no reply came. */
  code?: number;
  responseTime?: number;
  headers: Pick<PmList, 'all'>;
  text(): string | undefined;
}

class PostmanHost implements RuntimeHost {
  readonly item: RuntimeHost['item'];
  readonly lane: string | undefined;
  readonly variables: HostVariables;
  readonly canRepeat: boolean;
  private readonly pm: Pm;

  constructor(private readonly script: Script) {
    const { pm } = script;
    this.pm = pm;
    this.item = { id: pm.info.requestId, name: pm.info.requestName };
    this.lane = pm.globals.get(LANE_VARIABLE) as string | undefined;
    this.variables = variablesOf(pm);
    this.canRepeat = pm.execution?.setNextRequest !== undefined;
  }

  itemPath(): string[] {
    return this.pm.execution?.location?.slice(1).map((name) => name ?? '') ?? [];
  }

  loadState(): State {
    return parseState(this.pm.collectionVariables.get(STATE_VARIABLE));
  }

  saveState(state: State): void {
    this.pm.collectionVariables.set(STATE_VARIABLE, stringifyJson(state));
  }

  request(): HostRequest {
    const { method, url, headers, body } = this.pm.request;
    return {
      method,
      // Writing out the URL takes time, and most replies are judged without it.
      get url() {
        return url.toString();
      },
      query: enabled(url.query),
      headers: enabled(headers),
      body: toBody(body),
      unreadFiles: unreadFilesOf(body),
    };
  }

  setRequest({ url, headers, body }: FilledRequest): void {
    const { request } = this.pm;
    request.url.update(url);
    replaceFields(request.headers, headers);
    if (!body || !request.body) return;
    if (body.mode === 'raw') request.body.raw = body.raw;
    else replaceFields(request.body[body.mode], body.fields);
  }

  reply(): HostReply | undefined {
    const { response } = this.pm;
    return response?.code ? toReply(response) : undefined;
  }

  send(request: SideRequest, done: Parameters<RuntimeHost['send']>[1]): void {
    const jar = request.withoutJar && this.pm.cookies?.jar?.();
    if (!jar) return this.sendNow(request, done);
    withJarEmptied(jar, request.url, (restore) => this.sendNow(request, (answer) => restore(() => done(answer))));
  }

  private sendNow(
    { method, url, headers, body, isStepsOwn }: SideRequest,
    done: Parameters<RuntimeHost['send']>[1],
  ): void {
    const request = {
      id: isStepsOwn ? OWN_REQUEST_ID : undefined,
      url,
      method,
      header: headers,
      body: body === undefined ? undefined : { mode: 'raw', raw: body },
    };
    this.pm.sendRequest(request, (error, response) =>
      done(error ? { failure: error.message ?? error.code ?? 'the connection failed' } : toReply(response)),
    );
  }

  report(report: AttemptReport): void {
    this.pm.variables.set(NOTE_VARIABLE, stringifyJson(report));
  }

  reportCheck(name: string, status: Check['status'], message?: string): void {
    if (status === 'skipped') return this.pm.test.skip(name);
    this.pm.test(name, () => {
      if (status === 'failed') throw Object.assign(new Error(message), { name: 'AssertionError' });
    });
  }

  warn(text: string): void {
    this.script.console?.warn(text);
  }

  skip(): void {
    const { execution, request } = this.pm;
    if (execution?.skipRequest) return execution.skipRequest();
    // Such a runner sends every request that has a URL, even after its script has thrown.
    request.url.update('');
    this.reportCheck('The runner can skip a request', 'failed', 'It cannot. Use Newman 6.2 or later.');
  }

  repeat(from = this.item.id): void {
    this.pm.execution?.setNextRequest?.(from);
  }

  /** Postman moves on only when the script's timers have run. */
  wait(ms: number, then: () => void = () => undefined): void {
    const { setTimeout } = this.script;
    if (!setTimeout) throw new Error('this script does not hand over setTimeout; build the collection again');
    setTimeout(then, ms);
  }

  now(): number {
    return Date.now();
  }

  random(): number {
    return Math.random();
  }
}

function variablesOf({ variables, globals, environment }: Pm): HostVariables {
  return {
    get: (name) => variables.get(name),
    getGlobal: (name) => globals.get(name),
    names: () => Object.keys(variables.toObject()),
    fill: (template) => variables.replaceIn(template),
    setLocal: (name, value) => variables.set(name, value),
    unsetLocal: (name) => variables.unset(name),
    setInEnvironment: (name, value) => environment.set(name, value),
  };
}

function toBody(body: PmBody | undefined): HostRequest['body'] {
  if (!body || body.disabled) return undefined;
  const { mode, raw, graphql = {}, options } = body;
  if (mode === 'raw') return { mode, raw: toText(raw ?? ''), isJson: options?.raw?.language === 'json' };
  if (mode === 'urlencoded' || mode === 'formdata') return { mode, fields: enabled(body[mode]) };
  if (mode === 'graphql') return { mode, graphql };
  return mode === 'file' ? { mode } : undefined;
}

/** Newman disables a part whose file it cannot read, and sets the value of a whole body's file to null. */
function unreadFilesOf(body: PmBody | undefined): string[] {
  if (body?.mode === 'file') return body.file?.value === null ? [String(body.file.src)] : [];
  const parts = body?.mode === 'formdata' ? (body.formdata?.all() ?? []) : [];
  return parts.filter(({ type, disabled }) => type === 'file' && disabled).map(({ src }) => String(src));
}

function toReply(response: PmResponse): HostReply {
  const { code: status = 0, responseTime: timeMs } = response;
  return { status, headers: enabled(response.headers), timeMs, text: () => response.text() ?? '' };
}

function enabled(list: Pick<PmList, 'all'> | undefined): Field[] {
  return list?.all().filter((field) => !field.disabled && field.key) ?? [];
}

function replaceFields(list: PmList | undefined, fields: Field[]): void {
  list?.clear();
  for (const field of fields) list?.add(field);
}
