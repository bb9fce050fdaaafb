import { isAbsolute, join } from 'node:path';
import { AUTH_PREFIX, credentialId } from '../auth/index.js';
import { type Host, InputError, type Json, type Place, mapStrings } from '../core/index.js';
import { isSecretName } from '../secrets/index.js';
import { isUrl } from './download.js';
import { formatGitLocation, isGitLocation, parseGitLocation } from './git-location.js';
import { isSwitchedOn } from './kinds.js';
import { type Layer, type OnInvalid, type Written, reading } from './layer.js';
import type { OptionRules, Values } from './option.js';

/** What is known about the values of the settings. */
export interface Provenance {
  /** The values of secret-like `${NAME}`s. */
  secrets: string[];
  /** The variables that their origin marks as secret, whatever their names. */
  secretVariables: string[];
  /** The spec of a settings file, if a collection from a stronger layer has taken its place. */
  replacedSpec?: { location: string; place: Place };
  /** Where a setting, or one entry of it, was written, if that was in a file. */
  placeOf(name: string, key?: string): Place | undefined;
}

/** Reads each option from the strongest layer that has it. `layers` go from the weakest to the strongest. */
export function mergeLayers<T extends Record<string, OptionRules>>(
  options: T,
  layers: Layer[],
  env: Host['env'],
  onInvalid?: OnInvalid,
): Values<T> & Provenance {
  const stack = withOneSafetyMode(withoutOtherSource(layers)).map(withBaseUrlVariable);
  const values: Record<string, unknown> = {};
  const chosen: Layer = new Map();
  const secrets: string[] = [];
  const secretVariables: string[] = [];

  function read(name: string, option: OptionRules, written: Written): Json | undefined {
    const { raw, folder, place, key } = written;
    const filled = folder === undefined ? { value: raw, secrets: [] } : interpolate(raw, env, place);
    secrets.push(...filled.secrets);
    if (name === 'envVar' && key && (written.secret || filled.secrets.length > 0)) secretVariables.push(key);
    const value = reading(written, () => option.kind.read(filled.value), onInvalid);
    const isPath = option.path instanceof RegExp ? option.path.test(key ?? '') : option.path;
    return value && isPath && folder ? mapStrings(value, (path) => fromFolder(folder, path)) : value;
  }

  for (const [name, option] of Object.entries(options)) {
    const isUsed = ({ key = '' }: Written): boolean => option.isUsed?.(values, key) ?? true;
    if (option.kind.entries) {
      const entries = mergeEntries(name, option, stack).filter(isUsed);
      chosen.set(name, entries);
      values[name] = Object.fromEntries(entries.map((entry) => [entry.key, read(name, option, entry)]));
    } else {
      const written = stack.flatMap((layer) => layer.get(name) ?? []).findLast(isUsed);
      chosen.set(name, written ? [written] : []);
      values[name] = written ? read(name, option, written) : option.default;
    }
  }
  const placeOf: Provenance['placeOf'] = (name, key) => chosen.get(name)?.findLast((one) => one.key === key)?.place;
  return { ...(values as Values<T>), secrets, secretVariables, placeOf, ...(!values.spec && replacedSpecIn(layers)) };
}

function replacedSpecIn(layers: Layer[]): Pick<Provenance, 'replacedSpec'> | undefined {
  const { raw, folder, place } = layers.flatMap((layer) => layer.get('spec') ?? []).at(-1) ?? {};
  if (typeof raw !== 'string' || !folder || !place || !layers.some((layer) => layer.has('collection')))
    return undefined;
  return { replacedSpec: { location: fromFolder(folder, raw), place } };
}

const REFERENCE = /\$(\$?)\{([A-Za-z_]\w*)(?::-([^}]*))?\}/g;

/** Fills in `${NAME}` and `${NAME:-fallback}`; `$${NAME}` stays text. `secrets` are the values that look like one. */
function interpolate(raw: Json, env: Host['env'], place?: Place): { value: Json; secrets: string[] } {
  const secrets: string[] = [];
  const fill = (reference: string, escape: string, name: string, fallback?: string): string => {
    if (escape) return reference.slice(1);
    const value = Object.hasOwn(env, name) ? env[name] : undefined;
    if (value && isSecretName(name, 'setting')) secrets.push(value);
    if (value) return value;
    if (fallback !== undefined) return fallback;
    throw new InputError({
      code: 'variable-unset',
      message: `The environment variable ${name} is ${value === '' ? 'empty' : 'not set'}`,
      place,
      hint: `Set it, or give a fallback: \${${name}:-value}`,
    });
  };
  return { value: mapStrings(raw, (text) => text.replace(REFERENCE, fill)), secrets };
}

export function fromFolder(folder: string, path: string): string {
  const inGit = parseGitLocation(path);
  if (inGit) return formatGitLocation({ ...inGit, path: fromFolder(folder, inGit.path) });
  return isUrl(path) || isGitLocation(path) || isAbsolute(path) ? path : join(folder, path);
}

function mergeEntries(name: string, { kind }: OptionRules, layers: Layer[]): Written[] {
  const identify = ({ key = '' }: Written): string => kind.identify?.(key) ?? key;
  return layers.reduce<Written[]>((weaker, layer) => {
    const entries = layer.get(name) ?? [];
    const replaced = new Set([...entries.map(identify), ...(name === 'auth' ? credentialsAsVariables(layer) : [])]);
    return [...weaker.filter((entry) => !replaced.has(identify(entry))), ...entries];
  }, []);
}

/** The credentials that a layer sets as collection variables. These replace the `auth` entries of weaker layers. */
function credentialsAsVariables(layer: Layer): string[] {
  return (layer.get('envVar') ?? []).flatMap(({ key, raw }) =>
    key?.startsWith(AUTH_PREFIX) && raw !== '' ? [credentialId(key.slice(AUTH_PREFIX.length))] : [],
  );
}

/** The collection variable `baseUrl` sets the option `baseUrl`, unless the same layer sets that too. */
function withBaseUrlVariable(layer: Layer): Layer {
  const written = layer.get('envVar')?.findLast(({ key }) => key === 'baseUrl');
  if (!written?.raw || layer.has('baseUrl')) return layer;
  return new Map(layer).set('baseUrl', [{ ...written, key: undefined, label: 'baseUrl' }]);
}

/** The options that name a source of tests, or that make sense only for the source that they are written beside. */
const SOURCE_OPTIONS = [
  'spec',
  'overlay',
  'tests',
  'collection',
  'overrides',
  'only',
  'exclude',
  'probes',
  'reversible',
  'folder',
  'out',
];

/**
 * A collection in a stronger layer replaces a spec in a weaker one, along with that spec's overrides and filters, and
 * the other way round. So `run c.json` runs that collection although waybill.yaml names a spec.
 */
function withoutOtherSource(layers: Layer[]): Layer[] {
  const setsAny = (layer: Layer | undefined, names: string[] = []): boolean => names.some((name) => layer?.has(name));
  const sorts = [['spec', 'tests'], ['collection']];
  const strongest = layers.findLast((layer) => setsAny(layer, sorts.flat()));
  const otherSort = sorts.find((sort) => !setsAny(strongest, sort));
  const lastReplaced = layers.findLastIndex((layer) => setsAny(layer, otherSort));
  return layers.map((layer, index) =>
    index > lastReplaced ? layer : new Map([...layer].filter(([name]) => !SOURCE_OPTIONS.includes(name))),
  );
}

/** `--disposable` replaces the `reversible` of a weaker layer, such as `init` writes, and the other way round. */
function withOneSafetyMode(layers: Layer[]): Layer[] {
  const modes = ['reversible', 'disposable'];
  const choosesMode = (layer: Layer): boolean =>
    modes.some((name) => layer.get(name)?.some(({ raw }) => isSwitchedOn(raw)));
  const strongest = layers.findLastIndex(choosesMode);
  return layers.map((layer, index) =>
    index >= strongest ? layer : new Map([...layer].filter(([name]) => !modes.includes(name))),
  );
}
