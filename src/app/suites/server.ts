// Which server a suite tests.
import {
  type Collection,
  type Consumer,
  checkOwnHosts,
  fillIn,
  impliedBaseUrl,
  isBuilt,
  redirectTo,
  usesBaseUrl,
} from '../../collection/index.js';
import { type Settings, readBaseUrl, type targetOptions } from '../../config/index.js';
import { type Diagnostic, type Json, toText } from '../../core/index.js';
import { capturedVariables } from '../../model/index.js';
import { stepsOf } from '../../plan/index.js';
import { BASE_URL_VARIABLE } from '../../runtime/index.js';
import type { PreparedSuite } from './types.js';

export interface Server {
  baseUrl?: { url: string; secrets: string[] };
  /** With its requests redirected to the base URL, for which it needs `variables`. */
  collection: Collection;
  variables?: Record<string, string>;
  /** Its requests have nowhere to go. */
  isMissing?: boolean;
  warnings?: Diagnostic[];
}

/** `known` are the variables that the user has set, and `columns` those of the data file. */
export function serverOf(
  suite: PreparedSuite,
  settings: Settings<typeof targetOptions>,
  known: Record<string, Json>,
  columns: string[],
): Server {
  const { collection, readFrom } = suite;
  const read = (text: string): NonNullable<Server['baseUrl']> =>
    readBaseUrl(fillIn(text, known), settings.placeOf('baseUrl'));
  const written = settings.baseUrl ?? toText(known[BASE_URL_VARIABLE] ?? '');
  if (readFrom === undefined || isBuilt(collection))
    return { collection, baseUrl: written ? read(written) : undefined };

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
  return { baseUrl, ...redirectTo(baseUrl.url, consumer, (name) => isStronger && !isFlag(name)) };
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
