// A sandbox is slow to boot and slow to warm up, so the lanes of one thread can share it, as Postman's own runs do.
import type { NewmanRun, Sandbox } from './internals.js';

/** The sandbox's events about a script, each with the trigger of the run that must get it. */
const TRIGGERS = { console: 'console', 'execution.error': 'exception', 'execution.assertion': 'assertion' } as const;

export interface SharedSandbox {
  host: Sandbox;
  /**
   * Sends the run the events of its own scripts only. `crash` is called if the sandbox breaks while one of them runs.
   */
  join(run: NewmanRun, crash: (error: Error) => void): void;
}

/** Takes a sandbox over from the run that booted it. */
export function shareSandbox(host: Sandbox): SharedSandbox {
  const running = new Map<string, { run: NewmanRun; crash(error: Error): void }>();
  for (const [event, trigger] of Object.entries(TRIGGERS)) {
    host.removeAllListeners(event).on(event, (cursor: { execution?: string } | undefined, ...rest: unknown[]) => {
      running.get(cursor?.execution ?? '')?.run.triggers[trigger](cursor, ...rest);
    });
  }
  host.removeAllListeners('error').on('error', (error: Error) => {
    for (const { crash } of running.values()) crash(error);
    running.clear();
  });

  function join(run: NewmanRun, crash: (error: Error) => void): void {
    const execute: Sandbox['execute'] = (event, options, done) => {
      running.set(options.id, { run, crash });
      // A script runs on after it has skipped its request, but its events no longer count.
      host.once(`execution.skipRequest.${options.id}`, () => running.delete(options.id));
      host.execute(event, options, (...outcome) => {
        running.delete(options.id);
        done(...outcome);
      });
    };
    run.host = {
      execute,
      dispatch: host.dispatch.bind(host),
      on: host.on.bind(host),
      once: host.once.bind(host),
      removeAllListeners: host.removeAllListeners.bind(host),
    };
  }
  return { host, join };
}
