// Stands in for the sandbox, and speaks to Newman as the sandbox does. It runs functions of waybill's, and no text.
import type { ScriptEvent } from '../../../collection/index.js';
import type { Pm, Script } from '../../../runtime/index.js';
import type { HostResult, NewmanError, Sandbox, ScriptOptions } from '../internals.js';
import { toJar } from './jar.js';
import { toResponse, toScopes } from './pm.js';

/** Newman takes it for a script. */
export interface HostScript extends ScriptEvent {
  call(script: Required<Script>): void;
}

export function hostScript(listen: 'prerequest' | 'test', call: HostScript['call']): HostScript {
  // Newman tells a script's requests from the collection's by this id.
  return { listen, script: { id: 'waybill' }, call };
}

/** No collection can hold one, since JSON has no functions. */
export function isHostScript(event: unknown): event is HostScript {
  return typeof (event as Partial<HostScript>).call === 'function';
}

type Listener = Parameters<Sandbox['on']>[1];

/** Each event has one listener, and a name that never comes again. An `EventEmitter` is slow with those. */
export class HostPlace implements Sandbox {
  readonly #listeners = new Map<string, Listener>();

  execute(...[event, options, done]: Parameters<Sandbox['execute']>): void {
    const execution = new Execution(this, options, done);
    execution.run(() => (event as HostScript).call(execution.globals));
  }

  dispatch(name: string, ...args: unknown[]): void {
    this.#listeners.get(name)?.(...args);
  }

  /** For an event that Newman answers at once, with one of the same name. Gives the arguments of that one. */
  ask(name: string, ...args: unknown[]): unknown[] {
    const newman = this.#listeners.get(name);
    if (!newman) return [];
    let answer: unknown[] = [];
    this.on(name, (...given) => void (answer = given));
    newman(...args);
    this.on(name, newman);
    return answer;
  }

  on(name: string, listener: Listener): void {
    this.#listeners.set(name, listener);
  }

  removeAllListeners(name: string): void {
    this.#listeners.delete(name);
  }
}

/** The runner reads the checks and the warnings from the runtime's report, so it need not be told of them again. */
const ignore = (): void => undefined;
const UNHEARD = { test: Object.assign(() => undefined, { skip: ignore }), console: { warn: ignore } };

/** One script, which ends when nothing that it has started is pending. */
class Execution {
  readonly globals: Required<Script>;
  readonly #result: HostResult = { return: {}, changes: new Map() };
  readonly #timers = new Set<NodeJS.Timeout>();
  /** The callbacks of the requests that have no reply yet. */
  readonly #waiting = new Set<Parameters<Pm['sendRequest']>[1]>();
  #hasEnded = false;

  constructor(
    private readonly host: HostPlace,
    private readonly options: ScriptOptions,
    private readonly done: Parameters<Sandbox['execute']>[2],
  ) {
    const { id, context, legacy } = options;
    const pm: Pm = {
      ...toScopes(context, this.#result.changes),
      info: { requestId: legacy?._itemId ?? '', requestName: legacy?._itemName ?? '' },
      request: context.request as Pm['request'],
      response: context.response && toResponse(context.response),
      test: UNHEARD.test,
      execution: {
        skipRequest: () => host.dispatch(`execution.skipRequest.${id}`),
        setNextRequest: (next) => void (this.#result.return.nextRequest = next),
      },
      cookies: { jar: () => toJar((method, args) => this.#callStore(method, args)) },
      sendRequest: (request, callback) => this.#send(request, callback),
    };
    this.globals = { pm, console: UNHEARD.console, setTimeout: (callback, ms) => this.#wait(callback, ms) };

    host.on(`execution.response.${id}`, (callback, error?: NewmanError, response = {}) => {
      this.#waiting.delete(callback);
      this.run(() => callback(error ? { ...error } : null, toResponse(response)));
    });
    // A script that is cut off must give what it has so far, and at once.
    host.on(`execution.abort.${id}`, () => {
      this.#end();
      this.#giveResult();
    });
  }

  run(work: () => void): void {
    if (this.#hasEnded) return;
    let error: unknown;
    try {
      work();
      if (this.#timers.size + this.#waiting.size > 0) return;
    } catch (thrown) {
      error = thrown;
    }
    this.#end();
    // What Newman does next must not count towards the script's time.
    queueMicrotask(() => this.#giveResult(error));
  }

  #send(...[request, callback]: Parameters<Pm['sendRequest']>): void {
    const { id, cursor } = this.options;
    this.#waiting.add(callback);
    // Newman hands the third argument back with the reply.
    this.host.dispatch(`execution.request.${id}`, { ...cursor }, id, callback, request);
  }

  #callStore(method: string, args: unknown[]): unknown {
    const [_eventId, _error, result] = this.host.ask(`execution.cookies.${this.options.id}`, 0, 'store', method, args);
    return result;
  }

  #wait(callback: () => void, ms: number): void {
    const timer = setTimeout(() => {
      this.#timers.delete(timer);
      this.run(callback);
    }, ms);
    this.#timers.add(timer);
  }

  #end(): void {
    this.#hasEnded = true;
    for (const timer of this.#timers) clearTimeout(timer);
  }

  #giveResult(error?: unknown): void {
    this.host.removeAllListeners(`execution.abort.${this.options.id}`);
    this.done(error, this.#result);
  }
}
