// Which server a suite tests.
import {
  type Collection,
  type Consumer,
  type Redirected,
  buildOf,
  checkOwnHosts,
  fillIn,
  impliedBaseUrl,
  isBuilt,
  redirectTo,
  serversOf,
  usesBaseUrl,
} from '../../collection/index.js';
import { type Settings, readBaseUrl, type targetOptions } from '../../config/index.js';
import { type Json, isAbsolute, splitUrl, toText } from '../../core/index.js';
import { capturedVariables } from '../../model/index.js';
import { discoveryServer, stepsOf } from '../../plan/index.js';
import type { RunnableSuite } from '../../run/index.js';
import { BASE_URL_VARIABLE } from '../../runtime/index.js';
import { checkSameApi } from './other-api.js';
import type { PreparedSuite } from './types.js';

export interface Server extends Partial<Redirected> {
  baseUrl?: { url: string; secrets: string[] };
  /** With its requests redirected to the base URL, for which it needs `variables`. */
  collection: Collection;
  /** Its requests have nowhere to go. */
  isMissing?: boolean;
}

/** `known` are the variables that the user has set, and `columns` those of the data file. */
export function serverOf(
  suite: PreparedSuite,
  settings: Settings<typeof targetOptions>,
  known: Record<string, Json>,
  columns: string[],
  read = (text: string) => readBaseUrl(fillIn(text, known), settings.placeOf('baseUrl')),
): Server {
  const { collection, readFrom } = suite;
  const written = settings.baseUrl ?? toText(known[BASE_URL_VARIABLE] ?? '');
  if (readFrom === undefined || isBuilt(collection)) {
    const url = written || serverAskedForBaseUrl(suite, known);
    return { collection, baseUrl: url ? read(url) : undefined };
  }

  const consumer = toConsumer(suite, known, columns);
  if (written === '') {
    const { isMissing, warnings } = checkOwnHosts(consumer);
    const implied = stepsOf(suite.plan).length > 0 ? impliedBaseUrl(consumer) : undefined;
    const baseUrl = implied === undefined ? undefined : read(implied);
    return { collection, baseUrl, isMissing, warnings: suite.isOneOfMany ? warnings : [] };
  }
  // A hand-written collection may put a scheme before its own variable, or rely on its final slash.
  const isVariable = written === known[BASE_URL_VARIABLE];
  if (isVariable && (usesBaseUrl(collection) || !/^https?:\/\//i.test(fillIn(written, known)))) return { collection };

  const baseUrl = read(written);
  const isFlag = (name: string): boolean => Object.hasOwn(settings.envVar, name) && !settings.placeOf('envVar', name);
  const isStronger = settings.baseUrl !== undefined && !settings.placeOf('baseUrl');
  const redirected = redirectTo(baseUrl.url, consumer, (name) => isStronger && !isFlag(name));
  const doubts = checkSameApi(suite, redirected, { url: baseUrl.url, place: settings.placeOf('baseUrl') });
  return { baseUrl, ...redirected, warnings: [...redirected.warnings, ...doubts] };
}

/** Records are filed under a server that is known before the run. Where Setup captures the base URL, it is this one. */
function serverAskedForBaseUrl({ plan, collection }: PreparedSuite, known: Record<string, Json>): string | undefined {
  const url = fillIn(discoveryServer(plan) ?? buildOf(collection)?.discovery ?? '', known);
  return isAbsolute(url) ? splitUrl(url).origin : undefined;
}

/** Where the requests of a suite go, with the variables that Newman gets. */
export function testedServers(
  { plan }: PreparedSuite,
  { collection, variables = [], globals = [], baseUrl }: RunnableSuite,
  columns: string[],
): string[] {
  const own = (collection.variable ?? []).filter(({ disabled }) => !disabled);
  const weakestFirst = [
    ...globals,
    ...own,
    ...variables,
    ...(baseUrl ? [{ key: BASE_URL_VARIABLE, value: baseUrl }] : []),
  ];
  const values = Object.fromEntries(weakestFirst.map(({ key, value }) => [key, value ?? '']));
  return serversOf(collection, { values, baseUrl, setAtRunTime: [...columns, ...capturedVariables(stepsOf(plan))] });
}

function toConsumer(suite: PreparedSuite, known: Record<string, Json>, columns: string[]): Consumer {
  const { collection, environment = [], plan, readFrom = '' } = suite;
  const own = [...(collection.variable ?? []).filter(({ disabled }) => !disabled), ...environment];
  const captured = capturedVariables(stepsOf(plan));
  return {
    file: readFrom,
    collection,
    defaults: Object.fromEntries(own.map(({ key, value }) => [key, (value ?? '') as Json])),
    given: known,
    setAtRunTime: [...columns, ...captured],
  };
}
