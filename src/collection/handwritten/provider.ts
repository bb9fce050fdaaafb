// A consumer calls the provider by any name, and often has its mock behind that name. The base URL takes its place.
import { type Diagnostic, InputError, type Json, stringifyJson, variable, variablesIn } from '../../core/index.js';
import { BASE_URL_VARIABLE } from '../../runtime/index.js';
import { withValues } from '../build/index.js';
import type { Collection, Item } from '../types.js';
import { type Target, fillIn, targetsOf, withUrls } from './hosts.js';
import { assignmentsIn } from './scripts.js';

export interface Consumer {
  file: string;
  collection: Collection;
  /** The values that came with the collection. */
  own: Record<string, Json>;
  /** Those that the user has set. */
  given: Record<string, Json>;
  /** The variables that a data file or a setup step fills. */
  later: string[];
}

export interface Aimed {
  collection: Collection;
  variables: Record<string, string>;
  warnings: Diagnostic[];
}

interface Host extends Target {
  address: string;
  /** `run time`: it comes from a reply or a row, like the link to a next page. */
  chosenBy: 'user' | 'collection' | 'run time';
  /** A script sets its variable to a fixed address, which would beat any value from outside. */
  isScripted: boolean;
}

/** `yields` tells whether a variable that the user has set is weaker than the base URL. */
export function aimAt(baseUrl: string, consumer: Consumer, yields: (name: string) => boolean): Aimed {
  const hosts = hostsOf({ ...consumer, given: { ...consumer.given, [BASE_URL_VARIABLE]: baseUrl } });
  const chosen = chooseHosts(hosts, baseUrl, consumer, yields);
  const variables: Aimed['variables'] = {};
  const urls = new Map<Item, string>();
  for (const [index, host] of chosen.entries()) {
    const root = rootFor(host, baseUrl);
    Object.assign(variables, { ...aliasesOf(host, root, hosts, consumer), ...variables });
    const isSettable = host.variable !== BASE_URL_VARIABLE || root === baseUrl;
    if (host.variable && isSettable) variables[host.variable] = root;
    if (host.variable && isSettable && !host.isScripted) continue;
    const standIn = `waybill.provider${index}`;
    variables[standIn] = root;
    for (const [item, rest] of host.uses) urls.set(item, variable(standIn) + rest);
  }
  const strays = hosts.filter(
    (host) => host.chosenBy === 'collection' && !chosen.includes(host) && !isAt(host, baseUrl),
  );
  // `pm.collectionVariables.get` looks past the environment.
  const defined = Object.entries(variables).filter(([name]) =>
    consumer.collection.variable?.some(({ key }) => key === name),
  );
  return {
    collection: withValues(withUrls(consumer.collection, urls), Object.fromEntries(defined)),
    variables,
    warnings: strays.map((host) => ownHost(host, consumer, 'not to the base URL')),
  };
}

/** The consumer's other variables that lead to this host, such as the address at which a script logs in. */
function aliasesOf(host: Host, root: string, hosts: Host[], { own, given }: Consumer): Aimed['variables'] {
  const address = fillIn(host.written, own).replace(/\/+$/, '');
  return Object.fromEntries(
    Object.entries(own).flatMap(([name, value]) => {
      const isFree = !given[name] && !hosts.some(({ written }) => written.includes(variable(name)));
      const isAlias = isFree && typeof value === 'string' && /^https?:/i.test(value) && isUnder(value, address);
      return isAlias ? [[name, root.replace(/\/$/, '') + value.slice(address.length)]] : [];
    }),
  );
}

/** Without a base URL: the one that the user has given under the consumer's own name for it. */
export function impliedBaseUrl(consumer: Consumer): string | undefined {
  const [host, ...others] = hostsOf(consumer).filter(({ chosenBy }) => chosenBy === 'user');
  return others.length === 0 && /^https?:\/\/[^{}?#]+$/i.test(host?.address ?? '') ? host?.address : undefined;
}

/** For a consumer whose hosts the user has no word on: whether it has no server at all, and else which they are. */
export function ownHosts(consumer: Consumer): { isMissing: boolean; warnings: Diagnostic[] } {
  const hosts = hostsOf(consumer).filter(({ chosenBy }) => chosenBy !== 'run time');
  if (hosts.length === 0 || hosts.some(({ chosenBy }) => chosenBy === 'user'))
    return { isMissing: false, warnings: [] };
  return {
    isMissing: hosts.every(
      ({ variable: name, address, written, isScripted }) => name && !isScripted && address === written,
    ),
    warnings: hosts.map((host) => ownHost(host, consumer, 'because no base URL is given')),
  };
}

function hostsOf({ collection, own, given, later }: Consumer): Host[] {
  const values = Object.fromEntries(Object.entries({ ...own, ...given }).filter(([, value]) => value !== ''));
  const assigned = assignmentsIn(stringifyJson(collection));
  return targetsOf(collection, values).map((target) => {
    const names = variablesIn(target.written);
    const isScripted = assigned.some(({ name, isAddress }) => isAddress && name === target.variable);
    const comesLater = (name: string): boolean =>
      later.includes(name) || (!isScripted && !values[name] && assigned.some((one) => one.name === name));
    const chosenBy = names.some((name) => given[name]) ? 'user' : names.some(comesLater) ? 'run time' : 'collection';
    return { ...target, address: fillIn(target.written, values).replace(/\/+$/, ''), chosenBy, isScripted };
  });
}

function chooseHosts(all: Host[], baseUrl: string, consumer: Consumer, yields: (name: string) => boolean): Host[] {
  const hosts = all.filter(({ chosenBy }) => chosenBy !== 'run time');
  const free = hosts.filter(({ chosenBy }) => chosenBy === 'collection');
  /** One server may go by several names, and be spelt out too. */
  const namesFor = (address: string): Host[] =>
    free.filter((host) => host.address === address || (isLiteral(host) && isAt(host, address)));

  const named = hosts.filter(({ written }) => written.includes(variable(BASE_URL_VARIABLE)));
  if (named.length > 0)
    return [...named, ...namesFor(fillIn(variable(BASE_URL_VARIABLE), consumer.own).replace(/\/+$/, ''))];
  if (hosts.some((host) => isAt(host, baseUrl) && !host.isScripted)) return [];
  const [only] = hosts;
  if (hosts.length === 1 && only?.chosenBy === 'user') return only.variable && yields(only.variable) ? [only] : [];

  // Beside a variable, a fixed address is more likely somebody else's server.
  const candidates = hosts.every(isLiteral) ? free : free.filter((host) => !isLiteral(host));
  const chosen = namesFor(candidates[0]?.address ?? '');
  if (candidates.every((host) => chosen.includes(host))) return chosen;
  throw new InputError({
    code: 'provider-ambiguous',
    message: `It is not clear which host the base URL should replace: ${candidates.map(shown).join(', ')}`,
    place: { file: consumer.file },
    hint: hosts.every(isLiteral)
      ? "Write the provider's as a variable, such as {{baseUrl}}."
      : 'Set those that are not the provider with --env-var NAME=URL.',
  });
}

function isLiteral({ written }: Host): boolean {
  return !written.includes('{{');
}

/** A fixed address is an origin alone, since the base path is part of each request's path. */
function isAt(host: Host, url: string): boolean {
  return isLiteral(host) ? isUnder(url, host.address) : isUnder(host.address, url);
}

function isUnder(url: string, start: string): boolean {
  return `${url}/`.startsWith(`${start}/`);
}

/** The base URL as this host's requests need it: they may spell out its base path, or lack a slash before theirs. */
function rootFor({ uses, address }: Host, baseUrl: string): string {
  const rests = [...uses.values()];
  const [, origin = '', basePath = ''] = /^([^/]*\/\/[^/]*)(.*)$/.exec(baseUrl) ?? [];
  const paths = rests.map((rest) => rest.replace(/^\/?([^?#]*).*/s, '/$1'));
  const repeatsPath = !address.endsWith(basePath) && paths.every((path) => isUnder(path, basePath));
  return (repeatsPath ? origin : baseUrl) + (rests.some((rest) => /^\w/.test(rest)) ? '/' : '');
}

function ownHost(host: Host, { file }: Consumer, why: string): Diagnostic {
  const { size } = host.uses;
  return {
    code: 'own-host',
    message: `${size === 1 ? '1 request goes' : `${size} requests go`} to ${shown(host)}, ${why}`,
    place: { file },
    hint: host.variable && `Choose that server with --env-var ${host.variable}=URL.`,
  };
}

/** What stands before an `@` or in a path may be a credential. */
function shown({ written, address }: Host): string {
  const [name, server] = [written, address].map((text) => text.replace(/^([^/]*\/\/)?(?:[^/]*@)?([^/?#]*).*/s, '$1$2'));
  return name === server ? `${name}` : `${name} (${server})`;
}
