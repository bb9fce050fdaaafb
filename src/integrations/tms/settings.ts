import {
  type Diagnostic,
  InputError,
  type Json,
  type JsonObject,
  type Place,
  isObject,
  toText,
  tryParseJson,
} from '../../core/index.js';
import type { ReporterContext } from '../../report/index.js';
import type { Patience } from './service.js';

/** A setting as the user wrote it. */
export interface Given {
  value: Json;
  /** The variable, option or key that holds it. */
  from: string;
  place?: Place;
  /** Whether it is the variable of Qase's classic reporter. */
  isClassic?: boolean;
}

/** How to read one kind of value. `read` gives undefined for a bad one. */
export interface Kind<T> {
  wanted: string;
  /** A bad value may hold a credential, and is not shown. */
  isPrivate?: boolean;
  read(value: Json, given: Given): T | undefined;
}

export const text = (wanted = 'text', pattern = /./): Kind<string> => ({
  wanted,
  read(value) {
    const written = typeof value === 'object' || typeof value === 'boolean' ? '' : toText(value).trim();
    return pattern.test(written) ? written : undefined;
  },
});

export const token: Kind<string> = { ...text('a token, without spaces', /^[!-~]+$/), isPrivate: true };
export const password: Kind<string> = { ...text(), isPrivate: true };

const number = (wanted: string, pattern: RegExp, scale = 1): Kind<number> => ({
  wanted,
  read: (value) => (pattern.test(toText(value).trim()) ? Math.ceil(Number(value) * scale) : undefined),
});

export const positive = number('a whole number from 1', /^0*[1-9]\d{0,14}$/);

export const flag: Kind<boolean> = {
  wanted: 'true or false',
  read(value, { isClassic }) {
    // The classic variable is a switch: any value turns it on, though a plain "false" is taken at its word.
    if (/^(false|0|no|off)$/i.test(toText(value).trim())) return false;
    return isClassic || /^(true|1|yes|on)$/i.test(toText(value).trim()) || undefined;
  },
};

function listOf(value: Json): string[] {
  const items = isObject(value) ? Object.entries(value).map(([from, to]) => `${from}=${toText(to)}`) : [value].flat();
  return items.flatMap((item) => toText(item).split(',')).flatMap((item) => item.trim() || []);
}

export const list: Kind<string[]> = { wanted: 'a list', read: listOf };

export const mapping = (statuses: readonly string[], example: string): Kind<Map<string, string>> => ({
  wanted: `pairs such as ${example}, each from one of ${statuses.join(', ')}`,
  read(value) {
    const pairs = listOf(value).map((pair) => pair.split('=').map((status) => status.trim()));
    const isValid = pairs.every(([from = '', to, more]) => statuses.includes(from) && to && !more);
    return isValid ? new Map(pairs as [string, string][]) : undefined;
  },
});

export const fields: Kind<JsonObject> = {
  wanted: 'a JSON object',
  read(value) {
    const parsed = tryParseJson(toText(value));
    return isObject(parsed) ? parsed : undefined;
  },
};

/** A host or a URL, without the `tail` that people copy with it. */
export const site = (tail = /$/): Kind<string> => ({
  wanted: 'a host, or an http(s) URL without credentials',
  isPrivate: true,
  read(value, given) {
    const written = text().read(value, given)?.replace(tail, '').replace(/\/+$/, '') ?? '';
    const url = written.includes('://') ? written : `https://${written}`;
    return /^https?:\/\/[^@?#\s]+$/i.test(url) && URL.canParse(url) ? url : undefined;
  },
});

export function firstGiven(candidates: (Omit<Given, 'value'> & { value?: Json })[]): Given | undefined {
  return candidates.find((given): given is Given => {
    const { value } = given;
    return typeof value === 'string' ? value.trim() !== '' : value !== undefined && value !== null;
  });
}

export interface Reader<Name> {
  get<T>(name: Name, kind: Kind<T>): T | undefined;
  need<T>(name: Name, kind: Kind<T>, what: string, hint: string): T;
  /** A dry run calls no service, so it needs no credential. */
  credential(name: Name, kind: Kind<string>, what: string, hint: string): string;
  complain(message: string, hint?: string): void;
  /** Throws all that was wrong, at once. */
  finish(): void;
}

export function createReader<Name>(
  find: (name: Name) => Given | undefined,
  { service, code, dryRun }: { service: string; code: string; dryRun?: boolean },
): Reader<Name> {
  const problems: Diagnostic[] = [];
  const complain = (message: string, hint?: string): void => void problems.push({ code, message, hint });

  function get<T>(name: Name, { wanted, read, isPrivate }: Kind<T>): T | undefined {
    const given = find(name);
    const value = given && read(given.value, given);
    if (given && value === undefined) {
      const was = isPrivate ? '' : `, not ${toText(given.value)}`;
      problems.push({ code, message: `${given.from} must be ${wanted}${was}.`, place: given.place });
    }
    return value;
  }

  function need<T>(name: Name, kind: Kind<T>, what: string, hint: string): T {
    if (!find(name)) complain(`${service} needs ${what}.`, hint);
    return get(name, kind) as T;
  }

  return {
    get,
    need,
    credential: (name, kind, what, hint) => (dryRun ? get(name, kind) : need(name, kind, what, hint)) ?? '',
    complain,
    finish() {
      if (problems.length > 0) throw new InputError(...problems);
    },
  };
}

/** Finds a setting as an option of the reporter, or else as the variable that `variables` names for that option. */
export function optionOrVariable<Name extends string>(
  reporter: string,
  variables: Record<Name, string>,
  { host, options }: ReporterContext,
): (name: Name) => Given | undefined {
  return (name) =>
    firstGiven([
      { value: options[name], from: `--reporter-${reporter}-${name}` },
      { value: host.env[variables[name]], from: variables[name] },
    ]);
}

export function readPatience({ get }: Reader<'timeout' | 'retries' | 'backoff'>, defaults: Patience = {}): Patience {
  const timeout = number('a number of seconds above 0', /^(?=.*[1-9])\d{1,6}(\.\d+)?$/, 1000);
  return {
    timeoutMs: get('timeout', timeout) ?? defaults.timeoutMs,
    retries: get('retries', number('a whole number', /^\d{1,3}$/)),
    backoffMs: get('backoff', number('a number of seconds', /^\d{1,6}(\.\d+)?$/, 1000)) ?? defaults.backoffMs,
  };
}
