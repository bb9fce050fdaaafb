import { PROCESS_PREFIX } from '../auth/index.js';
import { type Host, InputError, type Json, type Place, didYouMean } from '../core/index.js';
import { Expected } from './kinds.js';
import { type Options, flagOf, variableOf } from './option.js';

/** The settings from one origin, such as the flags or an environment, by option. */
export type Layer = Map<string, Written[]>;

/** One value, or one entry of a map, as the user wrote it. */
export interface Written {
  key?: string;
  raw: Json;
  /** What the user called it: `--base-url`, `WAYBILL_BASE_URL` or `baseUrl`. */
  label: string;
  place?: Place;
  /** Set for a value of waybill.yaml: the folder that its paths start from. Only these values may hold `${NAME}`. */
  folder?: string;
  secret?: boolean;
}

/** Is called when a kind refuses a value, with what the kind expected. */
export type OnInvalid = (written: Written, expected: string) => undefined;

function throwInvalid({ label, key, place }: Written, expected: string): never {
  const message = `${label}${key === undefined ? '' : ` "${key}"`} needs ${expected}`;
  throw new InputError({ code: 'setting-invalid', message, place });
}

/** Calls a kind's `read`. By default, a refusal becomes an error that says where the value was written. */
export function reading<T>(written: Written, read: () => T, onInvalid: OnInvalid = throwInvalid): T | undefined {
  try {
    return read();
  } catch (error) {
    if (!(error instanceof Expected)) throw error;
    return onInvalid(written, error.message);
  }
}

export function addToLayer(
  layer: Layer,
  options: Options,
  name: string,
  written: Written,
  placeOfEntry?: (key: string) => Place,
): void {
  const kind = options[name]?.kind;
  if (!kind) return;
  const entries = reading(written, () => kind.entries?.(written.raw));
  const added = entries?.map(([key, raw]) => ({ ...written, key, raw, place: placeOfEntry?.(key) ?? written.place }));
  layer.set(name, [...(layer.get(name) ?? []), ...(added ?? [written])]);
}

/** Flags, or the options of a library call. */
export function givenLayer(options: Options, given: object): Layer {
  const layer: Layer = new Map();
  for (const [name, raw] of Object.entries(given) as [string, Json | undefined][]) {
    if (raw === undefined) continue;
    if (!Object.hasOwn(options, name)) {
      const hint = didYouMean(name, Object.keys(options));
      throw new InputError({ code: 'unknown-option', message: `There is no option "${name}"`, hint });
    }
    addToLayer(layer, options, name, { raw, label: flagOf(name) });
  }
  return layer;
}

/** `WAYBILL_*` variables. An empty one is not set: that is how CI systems pass on what they do not have. */
export function variablesLayer(options: Options, env: Host['env']): Layer {
  const layer: Layer = new Map();
  for (const name of Object.keys(options)) {
    const label = variableOf(name);
    if (env[label]) addToLayer(layer, options, name, { raw: env[label], label });
  }
  for (const [label, value] of Object.entries(env)) {
    if (!value || !label.startsWith(PROCESS_PREFIX)) continue;
    addToLayer(layer, options, 'auth', { raw: { [label]: value }, label });
  }
  return layer;
}
