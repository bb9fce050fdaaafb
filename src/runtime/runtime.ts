// The entry of the bundle that a collection carries.
import { parseJson } from '../core/index.js';
import { createRouter, createValidator } from '../schema/index.js';
import { type Session, isRepeat } from './attempt.js';
import { judge } from './judge.js';
import { observe } from './observe.js';
import type { Pm, Script } from './postman.js';
import { prepare } from './prepare.js';
import { LANE_VARIABLE } from './protocol.js';
import { emptyState, saveState } from './state.js';
import type { JudgeOptions, ObserveOptions, PrepareOptions, RunnableInvariant, Shared } from './types.js';

/** The global `waybill` of a collection's scripts. */
export interface Waybill {
  /** Tells it from the one that another collection left in the sandbox. */
  build: string;
  /** Adds invariants, in place of those with the same names. */
  always(added: RunnableInvariant[]): void;
  /** Forgets the run before. */
  start(pm: Pm): void;
  prepare(pm: Pm, options: PrepareOptions): void;
  judge(script: Script, options?: JudgeOptions): void;
  observe(script: Pick<Script, 'pm' | 'console'>, options: ObserveOptions): void;
}

export function create(build: string, sharedJson: string): Waybill {
  const shared = parseJson(sharedJson) as unknown as Shared;
  const validator = createValidator(shared.schemas);
  const routes = Object.values(shared.contracts).flatMap(({ request }) => request ?? []);
  const router = createRouter(routes, shared.basePaths);
  const invariants: RunnableInvariant[] = [];
  const sessions = new Map<unknown, Session>();
  function sessionOf(pm: Pm): Session {
    const lane = pm.globals.get(LANE_VARIABLE);
    if (!sessions.has(lane)) sessions.set(lane, { ...shared, validator, router, invariants });
    return sessions.get(lane) as Session;
  }
  return {
    build,
    always(added) {
      const others = invariants.filter(({ name }) => !added.some((one) => one.name === name));
      invariants.splice(0, invariants.length, ...others, ...added);
    },
    start(pm) {
      if (!isRepeat(sessionOf(pm), pm)) saveState(pm, emptyState());
    },
    prepare: (pm, options) => prepare(sessionOf(pm), pm, options),
    judge: (script, options) => judge(sessionOf(script.pm), script, options),
    observe: (script, options) => observe(sessionOf(script.pm), script, options),
  };
}
