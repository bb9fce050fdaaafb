import type { Diagnostic } from '../core/index.js';
import { type Node, type ReadSpec, SpecFiles, readSpec } from './documents/index.js';

export interface SpecOptions {
  cwd: string;
  /** They go to the origin of the spec's URL only. */
  headers?: Record<string, string>;
  /** OpenAPI Overlays, which are applied in this order. */
  overlays?: string[];
  /** Other specs get the same overlays, so one whose `extends` names no file of this spec is not for it. */
  sharesOverlays?: boolean;
}

export interface AppliedOverlays {
  /** The names of the overlays that were applied. */
  overlays: string[];
  /** For a command that shows no other warning about the spec. */
  overlayWarnings: Diagnostic[];
}

/** Gives `read` the root of the spec at a path, a URL or `git:REV:PATH`, as its overlays have changed it. */
export async function openSpec<Result>(
  location: string,
  { overlays = [], ...options }: SpecOptions,
  read: (root: Node) => Result,
): Promise<ReadSpec<Result> & AppliedOverlays & { files: SpecFiles }> {
  const files = await SpecFiles.open(location, options.cwd, options.headers);
  if (overlays.length === 0) return { ...(await readSpec(files, read)), files, overlays, overlayWarnings: [] };
  const { readMended } = await import('./overlay/index.js');
  return { ...(await readMended(files, read, { ...options, overlays, spec: location })), files };
}
