// Sends a consumer's requests to the base URL. Its collection may call the provider by any variable or address, which
// often leads to the consumer's own mock.
import {
  type Diagnostic,
  InputError,
  type Json,
  mayHoldVariable,
  stringifyJson,
  variable,
  variablesIn,
  assignmentsIn,
} from '../../core/index.js';
import { BASE_URL_VARIABLE } from '../../runtime/index.js';
import { withValues } from '../build/index.js';
import type { Collection, Item } from '../types.js';
import { type UrlStart, fillIn, serverOf, urlStartsOf, withUrls } from './hosts.js';

export interface Consumer {
  file: string;
  collection: Collection;
  /** The values that came with the collection. */
  defaults: Record<string, Json>;
  /** Those that the user has set. */
  given: Record<string, Json>;
  /** The variables that a data file or a setup step fills. */
  setAtRunTime: string[];
}

export interface Redirected {
  collection: Collection;
  variables: Record<string, string>;
  /** For each of those variables that is new to the collection, the start of a URL in whose place it stands. */
  substitutes: Record<string, string>;
  /** The servers that the collection names for the requests that now go to the base URL. */
  replaced: { server: string; isFixed: boolean; paths: string[] }[];
  warnings: Diagnostic[];
}

interface UsedHost extends UrlStart {
  address: string;
  /** `run time`: it comes from a reply or a row, like the link to a next page. */
  chosenBy: 'user' | 'collection' | 'run time';
  /** A script sets its variable to a fixed address, which would beat any value from outside. */
  isScripted: boolean;
}

/** `mayReplace` tells whether the base URL beats a variable that the user has set. */
export function redirectTo(baseUrl: string, consumer: Consumer, mayReplace: (name: string) => boolean): Redirected {
  const hosts = hostsOf({ ...consumer, given: { ...consumer.given, [BASE_URL_VARIABLE]: baseUrl } });
  const chosen = chooseHosts(hosts, baseUrl, consumer, mayReplace);
  const variables: Redirected['variables'] = {};
  const substitutes: Redirected['substitutes'] = {};
  const urls = new Map<Item, string>();
  for (const [index, host] of chosen.entries()) {
    const root = rootFor(host, baseUrl);
    Object.assign(variables, { ...aliasesOf(host, root, hosts, consumer), ...variables });
    const isSettable = host.variable !== BASE_URL_VARIABLE || root === baseUrl;
    if (host.variable && isSettable) variables[host.variable] = root;
    if (host.variable && isSettable && !host.isScripted) continue;
    const substitute = `waybill.provider${index}`;
    variables[substitute] = root;
    substitutes[substitute] = host.written;
    for (const [item, rest] of host.uses) urls.set(item, variable(substitute) + rest);
  }
  const elsewhere = hosts.filter(
    (host) => host.chosenBy === 'collection' && !chosen.includes(host) && !isAt(host, baseUrl),
  );
  // The collection's own values change too, since `pm.collectionVariables.get` ignores the environment.
  const defined = Object.entries(variables).filter(([name]) =>
    consumer.collection.variable?.some(({ key }) => key === name),
  );
  return {
    collection: withValues(withUrls(consumer.collection, urls), Object.fromEntries(defined)),
    variables,
    substitutes,
    replaced: chosen.flatMap((host) => replacedServer(host, baseUrl, consumer)),
    warnings: elsewhere.map((host) => ownHostWarning(host, consumer, 'not to the base URL')),
  };
}

function replacedServer(host: UsedHost, baseUrl: string, { defaults }: Consumer): Redirected['replaced'] {
  const server = serverOf(fillIn(host.written, defaults));
  if (server === '' || mayHoldVariable(server) || server === serverOf(baseUrl)) return [];
  return [{ server, isFixed: isLiteral(host), paths: pathsOf(host) }];
}

function pathsOf({ uses }: UsedHost): string[] {
  return [...uses.values()].map((rest) => rest.replace(/^\/?([^?#]*).*/s, '/$1'));
}

/** The consumer's other variables that lead to this host, such as the address at which a script logs in. */
function aliasesOf(
  host: UsedHost,
  root: string,
  hosts: UsedHost[],
  { defaults, given }: Consumer,
): Redirected['variables'] {
  const address = fillIn(host.written, defaults).replace(/\/+$/, '');
  return Object.fromEntries(
    Object.entries(defaults).flatMap(([name, value]) => {
      const isUnclaimed = !given[name] && !hosts.some(({ written }) => written.includes(variable(name)));
      const isAlias = isUnclaimed && typeof value === 'string' && /^https?:/i.test(value) && isUnder(value, address);
      return isAlias ? [[name, root.replace(/\/$/, '') + value.slice(address.length)]] : [];
    }),
  );
}

/** The URL that the user has set in the consumer's own variable for the provider, if there is just one. */
export function impliedBaseUrl(consumer: Consumer): string | undefined {
  const [host, ...others] = hostsOf(consumer).filter(({ chosenBy }) => chosenBy === 'user');
  return others.length === 0 && /^https?:\/\/[^{}?#]+$/i.test(host?.address ?? '') ? host?.address : undefined;
}

/** Without a base URL: whether the collection names no server at all, and a warning for each one that it does name. */
export function checkOwnHosts(consumer: Consumer): { isMissing: boolean; warnings: Diagnostic[] } {
  const hosts = hostsOf(consumer).filter(({ chosenBy }) => chosenBy !== 'run time');
  if (hosts.length === 0 || hosts.some(({ chosenBy }) => chosenBy === 'user'))
    return { isMissing: false, warnings: [] };
  return {
    isMissing: hosts.every(
      ({ variable: name, address, written, isScripted }) => name && !isScripted && address === written,
    ),
    warnings: hosts.map((host) => ownHostWarning(host, consumer, 'because no base URL is given')),
  };
}

function hostsOf({ collection, defaults, given, setAtRunTime }: Consumer): UsedHost[] {
  const values = Object.fromEntries(Object.entries({ ...defaults, ...given }).filter(([, value]) => value !== ''));
  const assigned = assignmentsIn(stringifyJson(collection));
  return urlStartsOf(collection, values).map((start) => {
    const names = variablesIn(start.written);
    const isScripted = assigned.some(({ name, isAddress }) => isAddress && name === start.variable);
    const isSetAtRunTime = (name: string): boolean =>
      setAtRunTime.includes(name) || (!isScripted && !values[name] && assigned.some((one) => one.name === name));
    const chosenBy = names.some((name) => given[name])
      ? 'user'
      : names.some(isSetAtRunTime)
        ? 'run time'
        : 'collection';
    return { ...start, address: fillIn(start.written, values).replace(/\/+$/, ''), chosenBy, isScripted };
  });
}

function chooseHosts(
  all: UsedHost[],
  baseUrl: string,
  consumer: Consumer,
  mayReplace: (name: string) => boolean,
): UsedHost[] {
  const hosts = all.filter(({ chosenBy }) => chosenBy !== 'run time');
  const unset = hosts.filter(({ chosenBy }) => chosenBy === 'collection');
  /** Several variables and a literal address may all mean the same server. */
  const namesFor = (address: string): UsedHost[] =>
    unset.filter((host) => host.address === address || (isLiteral(host) && isAt(host, address)));

  const named = hosts.filter(({ written }) => written.includes(variable(BASE_URL_VARIABLE)));
  if (named.length > 0)
    return [...named, ...namesFor(fillIn(variable(BASE_URL_VARIABLE), consumer.defaults).replace(/\/+$/, ''))];
  if (hosts.some((host) => isAt(host, baseUrl) && !host.isScripted)) return [];
  const [only] = hosts;
  if (hosts.length === 1 && only?.chosenBy === 'user') return only.variable && mayReplace(only.variable) ? [only] : [];

  // Beside a variable, a fixed address is more likely somebody else's server.
  const candidates = hosts.every(isLiteral) ? unset : unset.filter((host) => !isLiteral(host));
  const chosen = namesFor(candidates[0]?.address ?? '');
  if (candidates.every((host) => chosen.includes(host))) return chosen;
  throw new InputError({
    code: 'provider-ambiguous',
    message: `It is not clear which host the base URL should replace: ${candidates.map(describeHost).join(', ')}`,
    place: { file: consumer.file },
    hint: hosts.every(isLiteral)
      ? "Write the provider's as a variable, such as {{baseUrl}}."
      : 'Set those that are not the provider with --env-var NAME=URL.',
  });
}

function isLiteral({ written }: UsedHost): boolean {
  return !mayHoldVariable(written);
}

/** A fixed address is an origin alone, since the base path is part of each request's path. */
function isAt(host: UsedHost, url: string): boolean {
  return isLiteral(host) ? isUnder(url, host.address) : isUnder(host.address, url);
}

function isUnder(url: string, start: string): boolean {
  return `${url}/`.startsWith(`${start}/`);
}

/** The base URL as this host's requests need it: they may spell out its base path, or lack a slash before theirs. */
function rootFor(host: UsedHost, baseUrl: string): string {
  const { uses, address } = host;
  const rests = [...uses.values()];
  const [, origin = '', basePath = ''] = /^([^/]*\/\/[^/]*)(.*)$/.exec(baseUrl) ?? [];
  const repeatsPath = !address.endsWith(basePath) && pathsOf(host).every((path) => isUnder(path, basePath));
  return (repeatsPath ? origin : baseUrl) + (rests.some((rest) => /^\w/.test(rest)) ? '/' : '');
}

function ownHostWarning(host: UsedHost, { file }: Consumer, why: string): Diagnostic {
  const { size } = host.uses;
  return {
    code: 'own-host',
    message: `${size === 1 ? '1 request goes' : `${size} requests go`} to ${describeHost(host)}, ${why}`,
    place: { file },
    hint: host.variable && `Choose that server with --env-var ${host.variable}=URL.`,
  };
}

function describeHost({ written, address }: UsedHost): string {
  const [name, server] = [written, address].map(serverOf);
  return name === server ? `${name}` : `${name} (${server})`;
}
