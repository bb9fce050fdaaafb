// What a collection's URLs tell about the servers that it tests.
import {
  type Json,
  VARIABLE,
  mayHoldVariable,
  splitUrl,
  stringifyJson,
  variablesIn,
  assignmentsIn,
} from '../../core/index.js';
import type { Api } from '../../openapi/index.js';
import { basePathOf, createRouter } from '../../schema/index.js';
import { isBuilt, stepOf } from '../manifest.js';
import type { Collection, Item } from '../types.js';
import { fillIn, serverOf, urlStartsOf } from './hosts.js';

export interface Surroundings {
  /** The variables as the run starts with them. */
  values: Record<string, Json>;
  /** The variables that a data file or a step fills. */
  setAtRunTime: string[];
  baseUrl?: string;
}

/** Where the requests of a collection go, each server once and without credentials. */
export function serversOf(collection: Collection, { values, setAtRunTime, baseUrl }: Surroundings): string[] {
  const fixed = Object.fromEntries(Object.entries(values).filter(([name]) => !setAtRunTime.includes(name)));
  // The shared code of a built collection is large, and sets no host.
  const scripted = assignmentsIn(stringifyJson(isBuilt(collection) ? collection.item : collection));
  const isSent = (item: Item): boolean => stepOf(item)?.kind !== 'command';

  const servers = urlStartsOf(collection, fixed, isSent).map(({ written }) => {
    const address = fillIn(written, fixed).replace(/\/+$/, '');
    const server = serverOf(address);
    if (server === '' || mayHoldVariable(server)) return `${server || written} (not known before the run)`;
    // Any other path may be a credential, like that of a webhook.
    const shown = address === baseUrl ? server + splitUrl(address).path : server;
    const isScripted = variablesIn(written).some((name) => scripted.some((one) => one.name === name));
    return isScripted ? `${shown} (unless a script changes ${serverOf(written)})` : shown;
  });
  return [...new Set(servers)];
}

/** Whether more than half of these paths are routes of the API at this base URL. */
export function callsMostly(api: Api, baseUrl: string, paths: string[]): boolean {
  const router = createRouter(api.operations, [baseUrl, ...api.servers].map(basePathOf));
  const isRouted = (path: string): boolean => router.methodsAt(path.replace(VARIABLE, '0')).length > 0;
  return paths.filter(isRouted).length > paths.length / 2;
}
