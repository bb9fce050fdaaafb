import { isAbsolute, join } from 'node:path';
import { type Host, type Json, type Place, mapStrings } from '../core/index.js';
import { isUrl } from './download.js';
import { interpolate } from './interpolate.js';
import { credentialId } from './kinds.js';
import { type Layer, type Written, reading } from './layer.js';
import type { Option, Options, Values } from './option.js';

/** What is known about the values of the settings. */
export interface Provenance {
  /** The values of secret-like `${NAME}`s. */
  secrets: string[];
  /** The variables that their origin marks as secret, whatever their names. */
  secretVariables: string[];
  /** Where a setting, or one entry of it, was written, if that was in a file. */
  placeOf(name: string, key?: string): Place | undefined;
}

/** Reads the values that count. `layers` go from the weakest to the strongest. */
export function mergeLayers<T extends Options>(options: T, layers: Layer[], env: Host['env']): Values<T> & Provenance {
  const stack = withoutRivalSource(layers).map(withBaseUrlVariable);
  const values: Record<string, unknown> = {};
  const chosen: Layer = new Map();
  const secrets: string[] = [];
  const secretVariables: string[] = [];

  function read(name: string, option: Option, written: Written): Json {
    const { raw, folder, place, key } = written;
    const filled = folder === undefined ? { value: raw, secrets: [] } : interpolate(raw, env, place);
    secrets.push(...filled.secrets);
    if (name === 'envVar' && key && (written.secret || filled.secrets.length > 0)) secretVariables.push(key);
    const value = reading(written, () => option.kind.read(filled.value));
    const isPath = option.path instanceof RegExp ? option.path.test(key ?? '') : option.path;
    return isPath && folder ? mapStrings(value, (path) => fromFolder(folder, path)) : value;
  }

  for (const [name, option] of Object.entries(options)) {
    if (option.kind.entries) {
      const entries = mergeEntries(name, option, stack).filter(({ key = '' }) => option.uses?.(key, values) ?? true);
      chosen.set(name, entries);
      values[name] = Object.fromEntries(entries.map((entry) => [entry.key, read(name, option, entry)]));
    } else {
      const written = stack.flatMap((layer) => layer.get(name) ?? []).at(-1);
      chosen.set(name, written ? [written] : []);
      values[name] = written ? read(name, option, written) : option.default;
    }
  }
  const placeOf: Provenance['placeOf'] = (name, key) => chosen.get(name)?.findLast((one) => one.key === key)?.place;
  return { ...(values as Values<T>), secrets, secretVariables, placeOf };
}

export function fromFolder(folder: string, path: string): string {
  return isUrl(path) || isAbsolute(path) ? path : join(folder, path);
}

function mergeEntries(name: string, { kind }: Option, layers: Layer[]): Written[] {
  const identify = ({ key = '' }: Written): string => kind.identify?.(key) ?? key;
  return layers.reduce<Written[]>((weaker, layer) => {
    const entries = layer.get(name) ?? [];
    const replaced = new Set([...entries.map(identify), ...(name === 'auth' ? credentialsAsVariables(layer) : [])]);
    return [...weaker.filter((entry) => !replaced.has(identify(entry))), ...entries];
  }, []);
}

/** The variable `auth_x` is the credential `x` by another name, so the stronger layer wins, whichever it uses. */
function credentialsAsVariables(layer: Layer): string[] {
  return (layer.get('envVar') ?? []).flatMap(({ key, raw }) =>
    key?.startsWith('auth_') && raw !== '' ? [credentialId(key.slice('auth_'.length))] : [],
  );
}

/** Likewise the variable `baseUrl` and the setting. */
function withBaseUrlVariable(layer: Layer): Layer {
  const written = layer.get('envVar')?.findLast(({ key }) => key === 'baseUrl');
  if (!written?.raw || layer.has('baseUrl')) return layer;
  return new Map(layer).set('baseUrl', [{ ...written, key: undefined, label: 'baseUrl' }]);
}

/** The settings that are written for one source and make no sense for a source of the other sort. */
const OF_A_SOURCE = ['spec', 'tests', 'collection', 'overrides', 'only', 'exclude', 'probes', 'folder', 'out'];

/** `run c.json` runs that collection, although waybill.yaml names a spec and its overrides; and the other way round. */
function withoutRivalSource(layers: Layer[]): Layer[] {
  const names = (layer: Layer | undefined, sort: string[] = []): boolean => sort.some((name) => layer?.has(name));
  const sorts = [['spec', 'tests'], ['collection']];
  const strongest = layers.findLast((layer) => names(layer, sorts.flat()));
  const rival = sorts.find((sort) => !names(strongest, sort));
  const last = layers.findLastIndex((layer) => names(layer, rival));
  return layers.map((layer, index) =>
    index > last ? layer : new Map([...layer].filter(([name]) => !OF_A_SOURCE.includes(name))),
  );
}
