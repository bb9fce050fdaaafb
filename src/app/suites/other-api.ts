// A base URL that stands beside a spec in waybill.yaml is that API's. A collection that is run in the spec's place may
// be a consumer's, which is meant to go there, or that of another API, which is not.
import { type Redirected, callsMostly } from '../../collection/index.js';
import { isUrl } from '../../config/index.js';
import { type Diagnostic, InputError, type Place } from '../../core/index.js';
import { loadApi } from '../../openapi/index.js';
import type { PreparedSuite, SuiteSettings } from './types.js';

export async function readOwnerOfBaseUrl(
  { replacedSpec, placeOf }: SuiteSettings,
  cwd: string,
): Promise<PreparedSuite['ownerOfBaseUrl']> {
  if (!replacedSpec || placeOf('baseUrl')?.file !== replacedSpec.place.file) return undefined;
  const { location } = replacedSpec;
  // The run does not need this spec, so it neither waits for a download nor ends at a fault in it.
  if (isUrl(location)) return { spec: 'its spec' };
  try {
    return { spec: location, api: (await loadApi(location, { cwd })).api };
  } catch (error) {
    if (error instanceof InputError) return { spec: location };
    throw error;
  }
}

/** For a collection whose own hosts the base URL replaces. A variable is there to be set, so that is only a warning. */
export function checkSameApi(
  { name, ownerOfBaseUrl }: PreparedSuite,
  { replaced }: Redirected,
  { url, place }: { url: string; place?: Place },
): Diagnostic[] {
  if (!ownerOfBaseUrl || replaced.length === 0) return [];
  const { spec, api } = ownerOfBaseUrl;
  const paths = replaced.flatMap((host) => host.paths);
  if (api && callsMostly(api, url, paths)) return [];
  const doubt = api ? `too few of its requests are in ${spec}` : `it was not compared with ${spec}`;
  const problem = {
    code: 'base-url-of-other-api',
    message: `"${name}" is written for ${replaced[0]?.server}, and may not be meant for this base URL: ${doubt}`,
    place,
    hint: 'Name the server to test with --base-url.',
  };
  if (api && replaced.some(({ isFixed }) => isFixed)) throw new InputError(problem);
  return [problem];
}
