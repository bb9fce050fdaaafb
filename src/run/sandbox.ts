// A sandbox is slow to boot and slow to warm up, so the lanes of one thread can share it, as Postman's own runs do.
import type { Run, Sandbox } from './events.js';

/** What a sandbox tells of a script, and the name under which its run hears it. */
const TRIGGERS = { console: 'console', 'execution.error': 'exception', 'execution.assertion': 'assertion' } as const;

export interface SharedSandbox {
  host: Sandbox;
  /** From now on the run hears of its own scripts alone. `crash` is told if the sandbox breaks under one of them. */
  join(run: Run, crash: (error: Error) => void): void;
}

/** Takes a sandbox over from the run that booted it. */
export function shareSandbox(host: Sandbox): SharedSandbox {
  const running = new Map<string, { run: Run; crash(error: Error): void }>();
  for (const [event, trigger] of Object.entries(TRIGGERS)) {
    host.removeAllListeners(event).on(event, (cursor: { execution?: string } | undefined, ...rest: unknown[]) => {
      running.get(cursor?.execution ?? '')?.run.triggers[trigger](cursor, ...rest);
    });
  }
  host.removeAllListeners('error').on('error', (error: Error) => {
    for (const { crash } of running.values()) crash(error);
    running.clear();
  });

  function join(run: Run, crash: (error: Error) => void): void {
    const execute: Sandbox['execute'] = (event, options, done) => {
      running.set(options.id, { run, crash });
      // A script runs on after it has skipped its request, but no longer counts.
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
