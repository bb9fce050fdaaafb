import {
  type Json,
  type Keys,
  type ServerMessage,
  bodyKind,
  isObject,
  literal,
  serverMessage,
  toJsonPath,
  toText,
  tryParseJson,
  variable,
} from '../../core/index.js';
import { type Result, type SentRequest, headerOf } from '../../model/index.js';
import { MASK } from '../../secrets/index.js';
import { toYaml } from '../yaml.js';
import { failuresOf } from './wording.js';

const FEW = 5;
const PLACEHOLDER = 'CHANGE ME';
const CREDENTIALS_HINT = 'Give credentials that allow this, with --auth SCHEME=VALUE or --header "Name: value".';
const MISSING =
  /(?:required (?:property|field|parameter)|missing (?:required )?(?:property|field|parameter)):? ['"`]?([\w-]+)|['"`]?\b([\w-]+)['"`]? (?:field )?(?:is (?:a )?required|is missing|(?:is )?not present)|\bno ([\w-]+) (?:given|provided|specified)/gi;

export interface Refusal {
  /** The server's own words. */
  message?: string;
  hint?: string;
  /** An overrides file to start from. */
  override?: string;
}

/** What the server said with an error status that the test did not expect, and what the user can do about it. */
export function refusalOf(result: Result): Refusal {
  const { request, reply, operation, verdict } = result;
  if (verdict !== 'failed' || !request || !reply || reply.status < 400) return {};
  if (operation && !failuresOf(result).some(({ part }) => part === 'status')) return {};

  const said = serverMessage(reply.body ?? '');
  const message = said.text || undefined;
  const sent = operation ? sentFields(request, operation.key) : [];
  if (reply.status === 401 || reply.status === 403) {
    // A login carries its credentials in its body.
    const isLogin = sent.some(({ section, value }) => section === 'body' && value === MASK);
    if (!isLogin || reply.status === 403) return { message, hint: CREDENTIALS_HINT };
  }
  if (reply.status === 429) return { message, hint: 'Slow the run down with --delay-request.' };
  // A probe sends what it sends on purpose.
  if (reply.status >= 500 || !operation || result.probe) return { message };
  // No `operation` rule reaches a hand-written request, and a forbidden one has been told what to mend.
  const isHandWritten = result.key.startsWith([...result.folders, result.name].join(' / '));
  if (isHandWritten || failuresOf(result).some(({ side }) => side === 'request')) return { message };

  const named = namedFields(sent, said);
  const isChained = ({ value }: Field): boolean =>
    value !== MASK && result.inputs.some((input) => input.value === toText(value));
  const suspects = sent.filter((field) => field.section !== 'headers' && !isChained(field));
  const fields = named.length > 0 ? named : suspects.slice(0, FEW);

  const rule: Record<string, Json> = { operation: operation.id ?? operation.key };
  for (const { section, keys, value } of fields) {
    const key = section === 'body' ? toJsonPath(keys) : String(keys[0]);
    // A secret belongs in a variable, not in the file.
    rule[section] = {
      ...(rule[section] as object),
      [key]: value === MASK ? variable(String(keys.at(-1))) : literal(value),
    };
  }
  if (fields.length === 0) rule.skip = `the server answers ${reply.status}`;
  const hint =
    fields.length > 0
      ? 'If the server needs other values, put them into an overrides file:'
      : 'If this server cannot serve it, say so in an overrides file:';
  return {
    message,
    hint: reply.status === 401 ? `${CREDENTIALS_HINT} ${hint}` : hint,
    override: toYaml({ overrides: [rule] }),
  };
}

/** The fields that the server names: those it lists, else those in its sentence. Some may not have been sent. */
function namedFields(sent: Field[], { text, fields }: ServerMessage): Field[] {
  const home: Section = sent.some(({ section }) => section === 'body') ? 'body' : 'query';
  const missing = [...text.matchAll(MISSING)].map((match) => match.slice(1).find(Boolean) as string);
  const listed = (fields.length > 0 ? fields : missing.filter((name) => !isCommonWord(name))).flatMap((name) => {
    // An item of a list stands for the list.
    const steps = name
      .replace(/[./[]\d+\]?$/, '')
      .split(/[./[\]#$]+/)
      .filter(Boolean);
    const section = steps.length > 1 && /^(body|query|path)$/.test(steps[0] ?? '') ? steps.shift() : undefined;
    const found = sent.filter(({ keys }) => spelling(keys.slice(-steps.length)) === spelling(steps));
    if (found.length > 0 || steps.length === 0) return found.slice(0, 1);
    const keys = steps.map((step) => (/^\d+$/.test(step) ? Number(step) : step));
    return [{ section: (section ?? home) as Section, keys, value: PLACEHOLDER }];
  });
  if (listed.length > 0) return listed;

  const words = new Set(text.split(/[^\p{L}\p{N}_-]+/u).map((word) => spelling([word])));
  const lastName = (keys: Keys): Keys => keys.filter((key) => typeof key === 'string').slice(-1);
  return sent.filter(({ keys }) => keys.length > 0 && words.has(spelling(lastName(keys)))).slice(0, FEW);
}

function isCommonWord(name: string): boolean {
  return /^(field|value|body|parameter|property|it|this|authentication|payment)$/i.test(name);
}

/** Servers write `first_name` and `FirstName` for the same field. */
function spelling(keys: Keys): string {
  return keys.join('.').replace(/[_-]/g, '').toLowerCase();
}

const MAX_DEPTH = 8;

/** The keys of an override rule. */
export type Section = 'path' | 'query' | 'headers' | 'body';

export interface Field {
  section: Section;
  keys: Keys;
  value: Json;
}

/** The values of a request that an override could change. `route` is its operation's key. */
export function sentFields(request: SentRequest, route: string): Field[] {
  return [...parametersOf(request, route), ...bodyFieldsOf(request)];
}

function parametersOf({ url, headers }: SentRequest, route: string): Field[] {
  if (!URL.canParse(url)) return [];
  const { pathname, searchParams } = new URL(url);
  const template = route.split('/').slice(1);
  const segments = pathname.split('/').slice(-template.length);
  const inPath = template.flatMap((part, index): [string, string][] => {
    const name = /^\{([^{}]+)\}$/.exec(part)?.[1];
    return name ? [[name, new URLSearchParams(`v=${segments[index]}`).get('v') ?? '']] : [];
  });
  const custom = headers.filter(([name]) => name.includes('-') && !/^(content|accept|user|postman|cache)-/i.test(name));
  return [...textFields('path', inPath), ...textFields('query', searchParams), ...textFields('headers', custom)];
}

function bodyFieldsOf({ headers, body = '' }: SentRequest): Field[] {
  const type = headerOf(headers, 'content-type') ?? '';
  if (bodyKind(type) === 'form') return textFields('body', new URLSearchParams(body));
  const json = tryParseJson(body);
  return json === undefined ? [] : leavesOf(json, []);
}

function textFields(section: Section, pairs: Iterable<[string, string]>): Field[] {
  return [...pairs].map(([name, value]) => ({ section, keys: [name], value }));
}

/** A list of plain values counts as one field. */
function leavesOf(value: Json, keys: Keys): Field[] {
  const parts =
    Array.isArray(value) && value.some(isObject) ? [...value.entries()] : isObject(value) ? Object.entries(value) : [];
  if (parts.length === 0 || keys.length >= MAX_DEPTH) return [{ section: 'body', keys, value }];
  return parts.flatMap(([key, part]) => leavesOf(part, [...keys, key]));
}
