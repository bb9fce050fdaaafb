import { InputError } from '../core/index.js';
import { loadApi } from './load.js';
import type { SpecOptions } from './open.js';

/** The settings of a command that say which spec to read, and how. */
export interface SpecSettings {
  spec?: string;
  specHeader?: Record<string, string>;
  overlay?: string[];
  sharesOverlays?: boolean;
}

export function specOptionsOf({ specHeader, overlay, sharesOverlays }: SpecSettings, cwd: string): SpecOptions {
  return { cwd, headers: specHeader, overlays: overlay, sharesOverlays };
}

/** For a command that can do without a spec. */
export async function loadSpec(
  settings: SpecSettings,
  cwd: string,
): Promise<Awaited<ReturnType<typeof loadApi>> | undefined> {
  if (settings.spec !== undefined) return loadApi(settings.spec, specOptionsOf(settings, cwd));
  refuseOverlays(settings);
  return undefined;
}

/** Where no spec is read, an overlay would do nothing. */
export function refuseOverlays({ overlay = [], sharesOverlays }: SpecSettings): void {
  if (overlay.length === 0 || sharesOverlays) return;
  const message = '--overlay changes a spec, and there is none';
  throw new InputError({ code: 'needs-spec', message, hint: 'Pass --spec FILE too, or leave out --overlay.' });
}
