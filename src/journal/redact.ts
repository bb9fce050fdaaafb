import { type Json, mapStrings } from '../core/index.js';
import type { LocatedFinding, Message, Observation, Outline, Result } from '../model/index.js';
import {
  MASK,
  Secrets,
  UNMISTAKABLE,
  isDistinctive,
  isSecretName,
  isWorthLearning,
  maskFields,
  maskHeader,
  outerFieldsIn,
  secrecyAt,
} from '../secrets/index.js';

/** The characters of a body that the journal keeps. */
export const BODY_LIMITS = { passed: 2048, other: 32_768 };

const LONGEST_LEARNED = 16_384;

/** Newman makes one up for each request. Taken for a new secret, it would have the journal redacted over and over. */
const TRACE_HEADER = 'Postman-Token';

export type Exchange = Pick<Result, 'request' | 'reply'>;

export interface Redactor {
  add(secret: string): void;
  /** From now on, the credentials in this exchange are secrets. */
  learn(exchange: Exchange): void;
  text(text: string): string;
  /** For names and keys, which must be the same in every run: only long, declared secrets are masked. */
  labels<T>(value: T): T;
  /** Redacts, then cuts the bodies. */
  result(result: Result): Result;
}

/** `onLate` is called for each new secret that an earlier reply may have held under a harmless name. */
export function createRedactor(declared: readonly string[], onLate = (): void => {}): Redactor {
  const secrets = new Secrets();
  const labelSecrets = new Secrets({ shortest: UNMISTAKABLE });

  function add(secret: string): void {
    if (!secrets.has(secret)) onLate();
    secrets.add(secret);
    labelSecrets.add(secret);
  }

  function remember(credential: string, isSent = true): void {
    if (!isWorthLearning(credential)) return;
    // A copy: a slice would keep the whole body that it came from in memory.
    const secret = Buffer.from(credential.slice(0, LONGEST_LEARNED)).toString();
    if (isSent && !secrets.has(secret)) onLate();
    secrets.learn(secret);
  }

  function rememberFields(plain: string, isSent: boolean): void {
    for (const { value, secrecy } of outerFieldsIn(plain)) {
      if (secrecy === 'secret' || isDistinctive(value)) remember(value, isSent);
    }
  }

  function learn({ request, reply }: Exchange): void {
    if (request) rememberFields(request.url, true);
    for (const one of [request, reply].filter((message) => message !== undefined)) {
      const isSent = one === request;
      const note = (credential: string): void => remember(credential, isSent);
      const headers = one.headers.filter(([name]) => name !== TRACE_HEADER);
      for (const [name, value] of headers) rememberFields(maskHeader(name, value, note), isSent);
      if (one.body) rememberFields(one.body, isSent);
    }
  }

  const ignore = (): void => {};
  const text = (plain: string, mayBeCut = false): string => secrets.maskAll(plain, mayBeCut);
  const named = (name: string, value: string): string => (isSecretName(name, 'field') ? MASK : text(value));
  const column = (name: string, value: string): string => (isSecretName(name, 'stored') ? MASK : text(value));
  const maskUrl = (label: string): string => (label.includes('://') ? maskFields(label) : label);
  const labels = <T>(value: T): T => mapStrings(value as Json, (label) => maskUrl(labelSecrets.mask(label))) as T;

  function maskHead(body: string, length: number, wasCut = false): { masked: string; isHead: boolean } {
    const isHead = length < body.length;
    return { masked: text(body.slice(0, length), isHead || wasCut), isHead };
  }

  function message<T extends Message>(plain: T, limit: number): T {
    const headers = plain.headers.map(([name, value]) => [secrets.mask(name), text(maskHeader(name, value, ignore))]);
    if (plain.body === undefined) return { ...plain, headers };
    // Masks shorten the text, so more is read than is kept, but never a whole large body.
    const little = maskHead(plain.body, 1.25 * limit, plain.cut);
    const isEnough = !little.isHead || little.masked.length >= limit;
    const { masked, isHead } = isEnough ? little : maskHead(plain.body, 4 * limit, plain.cut);
    const body = masked.length > limit ? masked.slice(0, limit).replace(/[\ud800-\udbff]$/, '') : masked;
    return { ...plain, headers, body, ...((isHead || masked.length > limit) && { cut: true }) };
  }

  function finding(plain: LocatedFinding): LocatedFinding {
    const { at, keys, pointer, place, writtenAt } = plain;
    return {
      ...plain,
      ...labels({ pointer, place, writtenAt }),
      at: at && text(at),
      keys: keys?.map((key) => (typeof key === 'string' ? text(key) : key)),
      expected: text(plain.expected),
      actual: maskedByName(plain) ?? text(plain.actual, true),
    };
  }

  /** A secret may be the key of a map. */
  function outline<T extends Outline>(plain: T): T {
    const { fields, otherKeys, values, items } = plain;
    return {
      ...plain,
      fields: fields?.map((field) => ({ ...outline(field), name: text(field.name) })),
      otherKeys: otherKeys?.map((key) => text(key)),
      values: values && outline(values),
      items: items && outline(items),
    };
  }

  function observation({ body, newRecord }: Observation): Observation {
    return { body: body && outline(body), newRecord: newRecord && labels(newRecord) };
  }

  function result(plain: Result): Result {
    const { key, suite, folders, name, operation, cases, blockedBy, parameters, reason, request, reply } = plain;
    const limit = plain.verdict === 'passed' ? BODY_LIMITS.passed : BODY_LIMITS.other;
    const values = [...Object.entries(parameters ?? {}), ...plain.inputs.map((it) => [it.variable, it.value] as const)];
    for (const [variable, value] of values) if (isSecretName(variable, 'field')) remember(value);
    learn(plain);
    return {
      ...plain,
      ...labels({
        key,
        formerKey: plain.formerKey,
        suite,
        folders,
        name,
        operation,
        cases,
        blockedBy,
        skippedFor: plain.skippedFor,
        guesses: plain.guesses,
      }),
      reason: reason && text(reason, true),
      parameters: parameters && mapValues(parameters, column),
      checks: plain.checks.map((check) => ({
        ...check,
        name: text(check.name),
        findings: check.findings.map(finding),
      })),
      warnings: plain.warnings.map(finding),
      inputs: plain.inputs.map((input) => ({ ...labels(input), value: named(input.variable, input.value) })),
      request: request && { ...message(request, limit), url: text(request.url) },
      reply: reply && message(reply, limit),
      observation: plain.observation && observation(plain.observation),
    };
  }

  declared.forEach(add);
  return { add, learn, text: (plain) => text(plain), labels, result };
}

/** What a finding shows in place of a string, a list or a map that stands under a secret's name. */
function maskedByName({ at = '', keys = [], part, actual, actualType }: LocatedFinding): string | undefined {
  const policy = part === 'header' || part === 'parameter' ? 'parameter' : 'field';
  if (secrecyAt(keys.length > 0 ? keys : [at], policy) === 'plain') return undefined;
  if (actualType === 'string') return `"${MASK}"`;
  if (/^\[(?!\])/.test(actual)) return `[${MASK}]`;
  return actual.startsWith('{"') ? `{${MASK}}` : undefined;
}

function mapValues<T>(record: Record<string, T>, change: (name: string, value: T) => T): Record<string, T> {
  return Object.fromEntries(Object.entries(record).map(([name, value]) => [name, change(name, value)]));
}
