// Takes the credentials out of a collection that is about to be shared.
import { apiKeyAsUser, authSecretVariables } from '../../auth/index.js';
import { type Collection, type Item, type ScriptEvent, manifestOf, stepOf } from '../../collection/index.js';
import {
  type Diagnostic,
  type Json,
  type JsonObject,
  claim,
  isObject,
  mapStrings,
  stringifyJson,
  toText,
  variable,
} from '../../core/index.js';
import {
  findSecrets,
  isDistinctive,
  isSecretName,
  maskHeader,
  partsOf,
  replaceSpans,
  secretsInCode,
  tokensIn,
} from '../../secrets/index.js';
import { credentialsIn, isLiteral, secretsOfVariable } from './secrets.js';

interface CleaningOptions {
  /** The secrets of the settings. They are taken out wherever they stand. */
  known: string[];
  /** The overrides as JSON. In a request that waybill built, a credential that is not in them is only a sample. */
  overrides: string;
  file?: string;
}

interface Scope {
  /** The name of the nearest item. */
  owner: string;
  isGenerated: boolean;
  overriddenHeaders?: string[];
  /** Inside a Basic `auth` block whose user name is the secret. */
  apiKeyAsUser?: string;
}

function innerScope(node: JsonObject, parent: string, outer: Scope): Scope {
  if (parent === 'auth') return { ...outer, apiKeyAsUser: apiKeyAsUser(node) };
  if (parent === 'event' && manifestOf(node as unknown as ScriptEvent)?.part === 'script') {
    return { ...outer, isGenerated: false };
  }
  if (parent !== 'item') return outer;
  const item = node as Item;
  const step = stepOf(item);
  return { owner: item.name ?? '', isGenerated: step !== undefined, overriddenHeaders: step?.overriddenHeaders };
}

/** Empties each secret variable, and replaces any other credential by a new, empty variable. Warns of each. */
export function withoutCredentials(
  collection: Collection,
  { known, overrides, file }: CleaningOptions,
): { collection: Collection; warnings: Diagnostic[] } {
  const names = new Map<string, string>();
  const added = new Set<string>();
  const warnings: Diagnostic[] = [];
  const sentAsSecrets = authSecretVariables(collection);

  function warn(where: string, name: string): void {
    warnings.push({
      code: 'credential-withheld',
      message: `${where} holds a credential, which is not uploaded`,
      place: file === undefined ? undefined : { file },
      hint: `In Postman, set the variable "${name}".`,
    });
  }

  function reference(secret: string, owner: string, field: string): string {
    let name = names.get(secret);
    if (name === undefined) {
      const stem = `secret ${owner} ${field}`.replace(/[^\p{L}\p{N}]+/gu, '_').toLowerCase();
      name = claim(added, stem, '_');
      names.set(secret, name);
      warn(`"${owner}" (${field})`, name);
    }
    return variable(name);
  }

  function replace(text: string, secrets: string[], field: string, { owner, isGenerated }: Scope): string {
    const real = secrets.filter((secret) => !isGenerated || overrides.includes(stringifyJson(secret).slice(1)));
    const places = findSecrets(text, real.filter(isLiteral)).filter(({ start, end }) => isValue(text, start, end));
    return replaceSpans(text, places, ({ secret }) => reference(secret, owner, field));
  }

  function cleanVariable(pair: JsonObject): JsonObject {
    const key = toText(pair.key ?? '');
    const isMarked = pair.type === 'secret' || pair.secret === true || sentAsSecrets.includes(key);
    const secrets = secretsOfVariable(key, pair.value ?? '', isMarked);
    if (secrets.length === 0) return pair;
    for (const secret of secrets) names.set(secret, key);
    warn(`The variable "${key}"`, key);
    return { ...pair, value: '' };
  }

  function clean(node: Json, keys: string[], outer: Scope): Json {
    const parent = keys.at(-1) ?? '';
    if (typeof node === 'string') return replace(node, foundInText(node, parent), fieldOf(keys), outer);
    if (Array.isArray(node)) return node.map((entry) => clean(entry, keys, outer));
    if (!isObject(node)) return node;
    if (parent === 'event' && manifestOf(node as unknown as ScriptEvent)?.part === 'code') return node;
    if (parent === 'variable' && !keys.includes('url')) return cleanVariable(node);
    const name = parent === 'cookie' ? (node.key ?? node.name) : node.key;
    if (typeof name === 'string' && node.value !== undefined && node.value !== null) {
      // OAuth keeps lists of further parameters in a value.
      if (typeof node.value === 'object' && !isSecretName(name, 'field'))
        return { ...node, value: clean(node.value, keys, outer) };
      const isOverridden = parent === 'header' && outer.overriddenHeaders?.includes(name.toLowerCase());
      const scope = isOverridden ? { ...outer, isGenerated: false } : outer;
      const text = toText(node.value);
      const value = replace(text, text === outer.apiKeyAsUser ? [text] : foundInPair(name, text, keys), name, scope);
      return value === text ? node : { ...node, value };
    }
    const scope = innerScope(node, parent, outer);
    return Object.fromEntries(Object.entries(node).map(([key, part]) => [key, clean(part, [...keys, key], scope)]));
  }

  // Variables first, so that a copy of one's value elsewhere can point to it.
  const { variable: variables, ...rest } = collection;
  const start = { variable: variables ?? [], ...rest } as unknown as Json;
  const cleaned = clean(start, [], { owner: 'collection', isGenerated: false });
  const everywhere = [...new Set([...names.keys(), ...known].flatMap(partsOf))].filter(isDistinctive);
  const result = mapStrings(cleaned, (text) =>
    replaceSpans(text, findSecrets(text, everywhere), ({ secret }) => reference(secret, 'collection', 'text')),
  ) as unknown as Collection;
  result.variable?.push(...[...added].map((key) => ({ key, value: '' })));
  return { collection: result, warnings };
}

function fieldOf(keys: string[]): string {
  if (keys.includes('response')) return 'example';
  if (keys.includes('exec')) return 'script';
  return keys.find((key) => key === 'url' || key === 'body') ?? 'text';
}

function foundInText(text: string, field: string): string[] {
  if (isSecretName(field, 'field')) return [text];
  if (['raw', 'url', 'body', 'variables'].includes(field)) return credentialsIn(text);
  // Only a script and a GraphQL query are code.
  if (field !== 'exec' && field !== 'query') return tokensIn(text);
  return secretsInCode(text, (name, value) => foundInPair(name, value, ['header']));
}

function foundInPair(key: string, value: string, keys: string[]): string[] {
  const found: string[] = [];
  if (keys.at(-1) === 'header') maskHeader(key, value, (credential) => found.push(credential.replace(/^basic +/i, '')));
  else if (namesCredential(key, keys)) found.push(value);
  return [...found, ...credentialsIn(value)];
}

function namesCredential(key: string, keys: string[]): boolean {
  if (keys.includes('auth')) return isSecretName(key, 'postmanAuth');
  if (keys.at(-1) === 'cookie') return true;
  return isSecretName(key, keys.at(-1) === 'query' ? 'parameter' : 'field');
}

/** Whether a part of a text stands as a value: not within a word, a `{{variable}}` or the name of a field. */
function isValue(text: string, start: number, end: number): boolean {
  const before = text.slice(Math.max(0, start - 6), start);
  const followsEscape = /(%(25)?[\da-f]{2}|\\u[\da-f]{4}|\\[nrt])$/i.test(before);
  return (followsEscape || !/[\w{]$/.test(before)) && !/^(\w|\}\}|\\*["']\s*:|=[^=&])/.test(text.slice(end, end + 20));
}
