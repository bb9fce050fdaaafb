// The specs of a run, read again as the run had them.
import { isUrl, parseUrl, publicName } from '../../../config/index.js';
import { cached } from '../../../core/index.js';
import type { Journal, Suite } from '../../../journal/index.js';
import { type LoadedSpec, loadApi } from '../../../openapi/index.js';
import type { ReporterContext } from '../../types.js';

export interface SpecOfRun {
  file: string;
  overlays: string[];
  suites: Suite[];
}

export function specsOf({ suites }: Journal): SpecOfRun[] {
  const specs = new Map<string, SpecOfRun>();
  for (const suite of suites) {
    if (!suite.spec) continue;
    const { file, overlays = [] } = suite.spec;
    cached(specs, JSON.stringify([file, overlays]), () => ({ file, overlays, suites: [] })).suites.push(suite);
  }
  return [...specs.values()];
}

/** The journal names a URL without the credentials that fetch it, so they come from the run's settings. */
export function loadAgain({ file, overlays }: SpecOfRun, { host, specs = [] }: ReporterContext): Promise<LoadedSpec> {
  const isAt = (name: string, location = ''): boolean => isUrl(location) && publicName(parseUrl(location).url) === name;
  const given = specs.find(({ spec }) => isAt(file, spec));
  const givenOverlays = specs.flatMap(({ overlay = [] }) => overlay);
  return loadApi(given?.spec ?? file, {
    cwd: host.cwd,
    headers: given?.specHeader,
    overlays: overlays.map((name) => givenOverlays.find((location) => isAt(name, location)) ?? name),
  });
}
