import { visit } from 'jsonc-parser';
import { type Source, parseSource } from '../../config/index.js';
import {
  InputError,
  type Json,
  type JsonObject,
  type Keys,
  type Place,
  claimTitle,
  didYouMean,
  isObject,
  stringifyJson,
  toJsonPath,
  valueAt,
} from '../../core/index.js';

/** A pact of any version of the format. */
export interface Pact {
  consumer: string;
  provider: string;
  /** The major version of the format, from its metadata or else from its shape. */
  version: number;
  /** Never empty. */
  interactions: Interaction[];
  /** The whole document, as it was written. */
  raw: JsonObject;
  /** The document as text. A matcher tells `1.0` from `1`, which `raw` does not. */
  text: string;
  source: Source;
}

export interface Interaction {
  /** Its description and states. Unique in its pact, and the same when others are added or moved. */
  key: string;
  /** The broker's `_id`. */
  id?: string;
  description: string;
  kind: 'http' | 'message' | 'synchronous-message';
  states: ProviderState[];
  /** In capitals. Like `path`, only for HTTP. */
  method?: string;
  path?: string;
  /** Version 4 can mark one interaction as pending. The broker's pending status is separate, and covers a whole pact. */
  pending: boolean;
  raw: JsonObject;
  /** Where it stands in the document: `['interactions', 0]` or `['messages', 0]`. */
  keys: Keys;
  place: Place;
}

export interface ProviderState {
  name: string;
  params: JsonObject;
}

const KINDS = new Map<string, Interaction['kind']>([
  ['Synchronous/HTTP', 'http'],
  ['Asynchronous/Messages', 'message'],
  ['Synchronous/Messages', 'synchronous-message'],
]);

const REWRITE = 'A consumer test writes a pact. Run it again, and do not edit the file.';

/** Refuses what the official packages would silently fill in or ignore, since a broken pact could then pass untested. */
export function parsePact(name: string, text: string): Pact {
  const source = parseSource(name, text);
  const raw = source.value;
  if (!isObject(raw) || !['consumer', 'provider', 'interactions', 'messages'].some((key) => key in raw)) {
    const hint = 'A pact has "consumer", "provider" and "interactions". Keep other JSON files out of its folder.';
    throw new InputError({ code: 'not-a-pact', message: 'This is not a pact.', place: source.placeOf([]), hint });
  }
  checkPlainJson(name, text);
  const consumer = requireText(source, ['consumer', 'name']);
  const provider = requireText(source, ['provider', 'name']);
  const interactions = ['interactions', 'messages'].flatMap((list) =>
    optionalList(source, [list]).map((_, index) => toInteraction(source, [list, index])),
  );
  if (interactions.length === 0) {
    throw new InputError({
      code: 'empty-pact',
      message: `The pact of ${consumer} with ${provider} has no interaction, so it would pass untested.`,
      place: source.placeOf(['interactions']),
      hint: REWRITE,
    });
  }
  const taken = new Set<string>();
  for (const interaction of interactions) interaction.key = claimTitle(taken, interaction.key);
  return { consumer, provider, version: versionOf(source, interactions), interactions, raw, text, source };
}

/** `parseSource` accepts YAML and comments, which the official packages cannot read. */
function checkPlainJson(file: string, text: string): void {
  function onError(_code: unknown, _offset: number, _length: number, line: number): never {
    const message = 'A pact is plain JSON: no YAML, comment or trailing comma.';
    throw new InputError({ code: 'pact-invalid', message, place: { file, line: line + 1 }, hint: REWRITE });
  }
  visit(text, { onError }, { disallowComments: true });
}

function toInteraction(source: Source, keys: Keys): Interaction {
  const raw = requireObject(source, keys);
  const description = requireText(source, [...keys, 'description']);
  const states = statesOf(source, keys);
  const given = states.map(({ name, params }) =>
    Object.keys(params).length > 0 ? `${name} ${stringifyJson(params)}` : name,
  );
  const kind = kindOf(source, keys);
  return {
    key: given.length > 0 ? `${description}, given ${given.join(' and ')}` : description,
    id: typeof raw['_id'] === 'string' ? raw['_id'] : undefined,
    description,
    kind,
    states,
    ...(kind === 'http' && routeOf(source, keys)),
    pending: raw['pending'] === true,
    raw,
    keys,
    place: source.placeOf(keys),
  };
}

function kindOf(source: Source, keys: Keys): Interaction['kind'] {
  const type = valueAt(source.value, [...keys, 'type']);
  if (type === undefined) return keys[0] === 'messages' ? 'message' : 'http';
  const types = [...KINDS.keys()];
  const kind = KINDS.get(String(type));
  return kind ?? refuse(source, [...keys, 'type'], `one of ${types.join(', ')}`, didYouMean(String(type), types));
}

/** The defaults are those of Pact's specification. */
function routeOf(source: Source, keys: Keys): { method: string; path: string } {
  const { method = 'GET', path = '/' } = requireObject(source, [...keys, 'request']);
  const { status = 200 } = requireObject(source, [...keys, 'response']);
  if (typeof method !== 'string' || !/^[\w-]+$/.test(method)) {
    refuse(source, [...keys, 'request', 'method'], 'an HTTP method');
  }
  if (typeof path !== 'string') refuse(source, [...keys, 'request', 'path'], 'a text');
  if (!Number.isInteger(status)) refuse(source, [...keys, 'response', 'status'], 'a whole number');
  return { method: method.toUpperCase(), path };
}

function statesOf(source: Source, keys: Keys): ProviderState[] {
  const raw = requireObject(source, keys);
  const field = ['providerStates', 'providerState', 'provider_state'].find((name) => raw[name]);
  if (field === undefined) return [];
  if (field !== 'providerStates') return [{ name: requireText(source, [...keys, field]), params: {} }];
  return optionalList(source, [...keys, field]).flatMap((state, index) => {
    const at = [...keys, field, index];
    // Some libraries write this for "no state".
    if (valueAt(state, ['name']) === '') return [];
    const params = valueAt(state, ['params']) ? requireObject(source, [...at, 'params']) : {};
    return { name: requireText(source, [...at, 'name']), params };
  });
}

function versionOf(source: Source, interactions: Interaction[]): number {
  const spellings = [['pactSpecification', 'version'], ['pact-specification', 'version'], ['pactSpecificationVersion']];
  const keys = spellings.map((way) => ['metadata', ...way]).find((way) => source.writtenAt(way) !== undefined);
  if (keys) {
    const major = /^[1-4](?=\.|$)/.exec(source.writtenAt(keys) ?? '')?.[0];
    return major ? Number(major) : refuse(source, keys, 'a version from 1 to 4');
  }
  if (interactions.some(({ raw }) => 'type' in raw)) return 4;
  const needsVersion3 = ({ raw, kind }: Interaction): boolean =>
    kind !== 'http' || 'providerStates' in raw || isObject(valueAt(raw, ['request', 'query']));
  return interactions.some(needsVersion3) ? 3 : 2;
}

function requireText(source: Source, keys: Keys): string {
  const value = valueAt(source.value, keys);
  return typeof value === 'string' && value.trim() !== '' ? value : refuse(source, keys, 'a text that is not empty');
}

function requireObject(source: Source, keys: Keys): JsonObject {
  const value = valueAt(source.value, keys);
  return isObject(value) ? value : refuse(source, keys, 'an object');
}

function optionalList(source: Source, keys: Keys): Json[] {
  const value = valueAt(source.value, keys) ?? [];
  return Array.isArray(value) ? value : refuse(source, keys, 'a list');
}

function refuse(source: Source, keys: Keys, expected: string, hint = REWRITE): never {
  const problem = valueAt(source.value, keys) === undefined ? 'is missing' : `must be ${expected}`;
  const message = `${toJsonPath(keys)} ${problem}.`;
  throw new InputError({ code: 'pact-invalid', message, place: source.placeOf(keys), hint });
}
