// The kinds of value and the options that several destinations declare.
import {
  Expected,
  type Kind,
  type Layer,
  type ServiceOption,
  type ServiceOptions,
  type Values,
  layerOf,
  readServiceOptions,
  textMatching,
  texts,
} from '../../config/index.js';
import {
  type Diagnostic,
  type Host,
  type Json,
  type JsonObject,
  isObject,
  toText,
  tryParseJson,
} from '../../core/index.js';
import type { ReporterContext } from '../../report/index.js';

export const plainText = textMatching(/./, 'text');
export const password: Kind<string> = { ...plainText, mayHoldSecret: true };
export const token: Kind<string> = { ...textMatching(/^[!-~]+$/, 'a token, without spaces'), mayHoldSecret: true };

/** Up to 15 digits, which a number holds exactly. */
export const POSITIVE_NUMBER = /^0*[1-9]\d{0,14}$/;
export const positive = textMatching(POSITIVE_NUMBER, 'a whole number from 1', Number);

export const jsonObject: Kind<JsonObject | undefined> = textMatching(/./, 'a JSON object', (written) => {
  const parsed = tryParseJson(written);
  return isObject(parsed) ? parsed : undefined;
});

/** Commas separate the items. A map, as a config file may hold it, gives `key=value` items. */
function splitList(raw: Json): string[] {
  const items = isObject(raw) ? Object.entries(raw).map(([from, to]) => `${from}=${toText(to)}`) : [raw].flat();
  return items.flatMap((item) => toText(item).split(',')).flatMap((item) => item.trim() || []);
}

export const commaList: Kind<string[], unknown> = { ...texts, read: splitList };

export function statusPairs(statuses: readonly string[], example: string): Kind<[from: string, to: string][], unknown> {
  return {
    arity: 'many',
    schema: texts.schema,
    read(raw) {
      const pairs = splitList(raw).map((pair) => pair.split('=').map((status) => status.trim()));
      if (pairs.every(([from = '', to, more]) => statuses.includes(from) && to && !more)) return pairs;
      throw new Expected(`pairs such as ${example}, each from one of ${statuses.join(', ')}`);
    },
  };
}

/** A host or a URL, read as a URL. `tail` matches an end that people copy along with it, which is cut off. */
export function siteUrl(tail = /$/): Kind<string> {
  const kind = textMatching(/./, 'a host, or an http(s) URL without credentials', (written) => {
    const site = written.replace(tail, '').replace(/\/+$/, '');
    const url = site.includes('://') ? site : `https://${site}`;
    return /^https?:\/\/[^@?#\s]+$/i.test(url) && URL.canParse(url) ? url : undefined;
  });
  return { ...kind, mayHoldSecret: true };
}

const toMilliseconds = (seconds: string): number => Math.ceil(Number(seconds) * 1000);

/** Users write seconds, which are read as milliseconds. */
export const timeLimit = textMatching(/^(?=.*[1-9])\d{1,6}(\.\d+)?$/, 'a number of seconds above 0', toMilliseconds);
export const retryPause = textMatching(/^\d{1,6}(\.\d+)?$/, 'a number of seconds', toMilliseconds);
export const retryCount = textMatching(/^\d{1,3}$/, 'a whole number', Number);

type CredentialOption = ServiceOption & { kind: Kind<string>; default: string };

/** A required option that a dry run does without. */
export function credential(kind: Kind<string>, variable: string, what: string, hint?: string): CredentialOption {
  return { kind, variable, default: '', required: { what, hint, isCredential: true } };
}

export function serviceVariables(options: ServiceOptions, { env }: Host): Layer {
  return layerOf(options, ({ variable = '' }) => ({ raw: env[variable], label: variable }));
}

/** Reads options that each have a `--reporter-SERVICE-NAME` flag, which beats their variable. */
export function readFlagsAndVariables<T extends ServiceOptions>(
  service: string,
  options: T,
  { host, options: given, dryRun }: ReporterContext,
): { values: Values<T>; problems: Diagnostic[] } {
  const prefix = `--reporter-${service.toLowerCase()}-`;
  const flags = layerOf(options, (_, name) => ({ raw: given[name], label: prefix + name }));
  return readServiceOptions(service, options, [serviceVariables(options, host), flags], dryRun);
}
