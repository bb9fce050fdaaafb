import { cached } from '../core/index.js';
import { createRouter, createValidator } from '../schema/index.js';
import type { RuntimeHost } from './host.js';
import { emptyState } from './state.js';
import {
  type MessageBroker,
  type RuntimeSession,
  afterReply,
  beforeRequest,
  confirmRequest,
  isRepeat,
  judgeStep,
  observe,
  prepareStep,
} from './steps/index.js';
import type {
  JudgeOptions,
  ObserveOptions,
  PrepareOptions,
  RunnableInvariant,
  ScriptOptions,
  Shared,
} from './types.js';

/** Prepares the requests of one collection and judges their replies, on any host. */
export interface Runtime {
  /** Adds invariants, in place of those with the same names. */
  always(added: RunnableInvariant[]): void;
  /** Adds the code for message steps, which only the collections that have such steps carry. */
  plugIn(createBroker: () => MessageBroker): void;
  /** Forgets the run before. */
  start(host: RuntimeHost): void;
  prepare(host: RuntimeHost, options: PrepareOptions): void;
  judge(host: RuntimeHost, options?: JudgeOptions): void;
  observe(host: RuntimeHost, options: ObserveOptions): void;
  beforeRequest(host: RuntimeHost, options: ScriptOptions, script: () => void): void;
  confirm(host: RuntimeHost): void;
  afterReply(host: RuntimeHost, options: ScriptOptions, script: () => void): void;
}

export function createRuntime(shared: Shared): Runtime {
  const validator = createValidator(shared.schemas);
  const routes = Object.values(shared.contracts).flatMap(({ request }) => request ?? []);
  const router = createRouter(routes, shared.basePaths);
  const invariants: RunnableInvariant[] = [];
  const plugIns: RuntimeSession['plugIns'] = {};
  const sessions = new Map<string | undefined, RuntimeSession>();
  const sessionOf = ({ lane }: RuntimeHost): RuntimeSession =>
    cached(sessions, lane, () => ({ ...shared, validator, router, invariants, plugIns }));
  return {
    always(added) {
      const others = invariants.filter(({ name }) => !added.some((one) => one.name === name));
      invariants.splice(0, invariants.length, ...others, ...added);
    },
    plugIn(createBroker) {
      plugIns.createBroker = createBroker;
    },
    start(host) {
      if (!isRepeat(sessionOf(host), host)) host.saveState(emptyState());
    },
    prepare: (host, options) => prepareStep(sessionOf(host), host, options),
    judge: (host, options) => judgeStep(sessionOf(host), host, options),
    observe: (host, options) => observe(sessionOf(host), host, options),
    beforeRequest: (host, options, script) => beforeRequest(sessionOf(host), host, options, script),
    confirm: (host) => confirmRequest(sessionOf(host), host),
    afterReply: (host, options, script) => afterReply(sessionOf(host), host, options, script),
  };
}
