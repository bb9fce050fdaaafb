// Keeps the time of the scripts in a sandbox or on the host, and lets several lanes share that place.
// Whatever goes wrong in a script is the error of that script alone.
import type { NewmanError, NewmanRun, Sandbox } from '../internals.js';
import { startTimer } from '../timer.js';
import { isHostScript } from './host.js';
import { busyLimit, runWithin } from './limit.js';

/** The sandbox's events about a script, each with the trigger of the run that must get it. */
const TRIGGERS = { console: 'console', 'execution.error': 'exception', 'execution.assertion': 'assertion' } as const;

/** The `code` of the error of a script that was ended from outside. */
export const CUT_OFF = 'SCRIPT_CUT_OFF';

export interface Member {
  run: NewmanRun;
  /** `--timeout-script` */
  timeoutMs?: number;
  /** Is called if the run cannot go on. */
  crash(error: NewmanError): void;
}

interface Script {
  id: string;
  member: Member;
  /** How long it may run without yielding. */
  busyMs: number;
  /** It is `ending` while Newman takes its result. */
  phase: 'running' | 'ending' | 'ended';
  cutOffBy?: NewmanError;
  finish?(error?: unknown, result?: unknown): void;
}

export class Supervisor {
  readonly #place: Sandbox;
  readonly #running = new Map<string, Script>();
  /** The script that a message to the sandbox is being delivered to. */
  #addressee?: Script;

  constructor(place: Sandbox) {
    this.#place = place;
    for (const [event, trigger] of Object.entries(TRIGGERS)) {
      place.on(event, (cursor: { execution?: string } | undefined, ...rest: unknown[]) => {
        // A helper in a global speaks through the `pm` of the script that defined it, which has long ended.
        const script = this.#running.get(cursor?.execution ?? '') ?? this.#addressee;
        // A script runs on after it has skipped its request, but its events no longer count.
        if (script?.phase === 'running') script.member.run.triggers[trigger](cursor, ...rest);
      });
    }
    place.on('error', (error: NewmanError) => this.#onError(error));
  }

  /** Gives the place as the member's run must see it: with the events of its own scripts only. */
  join(member: Member): Sandbox {
    const place = this.#place;
    // A run has one script at a time.
    let latest: Script | undefined;
    return {
      execute: (event, options, done) => {
        const busyMs = busyLimit(member.timeoutMs, options.context.response?.decoded?.size);
        latest = { id: options.id, member, busyMs, phase: 'running' };
        this.#execute(latest, event, options, done);
      },
      dispatch: (...message) => this.#deliver(latest, () => place.dispatch(...message)),
      on: place.on.bind(place),
      removeAllListeners: place.removeAllListeners.bind(place),
    };
  }

  #execute(script: Script, ...[event, options, done]: Parameters<Sandbox['execute']>): void {
    const { timeoutMs } = script.member;
    const stopTimer = timeoutMs ? startTimer(timeoutMs, () => this.#cutOff(script, timedOut(timeoutMs))) : undefined;
    const finish: Script['finish'] = (error, result) => {
      if (script.phase !== 'running') return;
      script.phase = 'ending';
      stopTimer?.();
      this.#running.delete(script.id);
      try {
        done(script.cutOffBy ?? error, result);
      } catch (crash) {
        script.member.crash(crash as NewmanError);
      }
      script.phase = 'ended';
    };
    script.finish = finish;
    this.#running.set(script.id, script);
    // The sandbox's own timer would count the time that the scripts of other lanes take.
    const start = (): void => this.#place.execute(event, { ...options, timeout: null }, finish);
    // The limit costs a thread for each call. To fill in a request, waybill runs no check and nobody's code.
    if (isHostScript(event) && event.listen === 'prerequest') start();
    else this.#deliver(script, start);
  }

  #deliver(script: Script | undefined, send: () => void): void {
    const outer = this.#addressee;
    this.#addressee = script;
    try {
      runWithin(script?.busyMs ?? 0, send);
    } catch (error) {
      this.#onError(error as NewmanError);
    }
    this.#addressee = outer;
  }

  /** A message could not be delivered, or the code that it set off was stopped for taking too long. */
  #onError(error: NewmanError): void {
    const script = this.#addressee;
    if (script?.phase === 'running') this.#cutOff(script, error);
    else if (script?.phase === 'ending') script.member.crash(error);
  }

  #cutOff(script: Script, { message }: NewmanError): void {
    if (script.cutOffBy) return;
    script.cutOffBy = Object.assign(new Error(message), { code: CUT_OFF });
    // Giving its result must not be cut off too.
    script.busyMs = busyLimit(undefined);
    this.#deliver(script, () => this.#place.dispatch(`execution.abort.${script.id}`));
    // It may have been stopped before it could listen for an abort.
    script.finish?.();
  }
}

/** In the words that Node uses for a script that never yields. */
function timedOut(ms: number): NewmanError {
  return { message: `Script execution timed out after ${ms}ms` };
}
