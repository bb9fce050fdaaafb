import type { Host } from '../core/index.js';

/** The library's host: it prints only where its caller says. */
export function silentHost({ cwd, env, out, err }: Partial<Host> = {}): Host {
  const nowhere = { write: (): void => undefined };
  return { cwd: cwd ?? process.cwd(), env: env ?? process.env, out: out ?? nowhere, err: err ?? nowhere };
}

/** Pact's packages report their use to a third party unless this is exactly `true` when they load. */
export function refuseTelemetry(): void {
  process.env.PACT_DO_NOT_TRACK = 'true';
}
