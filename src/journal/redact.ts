import { type Json, mapStrings } from '../core/index.js';
import type { LocatedFinding, Message, Result } from '../model/index.js';
import {
  MASK,
  Secrets,
  UNMISTAKABLE,
  isSecretName,
  isWorthLearning,
  maskFields,
  maskHeader,
  maskJwts,
} from '../secrets/index.js';

/** The characters of a body that the journal keeps. */
export const BODY_LIMITS = { passed: 2048, other: 32_768 };

const LONGEST_LEARNED = 16_384;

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

  function learn({ request, reply }: Exchange): void {
    if (request) maskFields(request.url, remember);
    for (const one of [request, reply].filter((message) => message !== undefined)) {
      const note = (credential: string): void => remember(credential, one === request);
      for (const [name, value] of one.headers) maskFields(maskHeader(name, value, note), note);
      if (one.body) maskFields(one.body, note);
    }
  }

  const ignore = (): void => {};
  const text = (plain: string, mayBeCut = false): string => maskJwts(maskFields(secrets.mask(plain, mayBeCut), ignore));
  const named = (name: string, value: string): string => (isSecretName(name, 'field') ? MASK : text(value));
  const maskUrl = (label: string): string => (label.includes('://') ? maskFields(label, ignore) : label);
  const labels = <T>(value: T): T => mapStrings(value as Json, (label) => maskUrl(labelSecrets.mask(label))) as T;

  function message<T extends Message>(plain: T, limit: number): T {
    const headers = plain.headers.map(([name, value]) => [secrets.mask(name), text(maskHeader(name, value, ignore))]);
    if (plain.body === undefined) return { ...plain, headers };
    // Masks shorten the text, so more is read than is kept, but never a whole large body.
    const head = plain.body.slice(0, 4 * limit);
    const isHead = head.length < plain.body.length;
    const masked = text(head, isHead || plain.cut);
    const body = masked.length > limit ? masked.slice(0, limit).replace(/[\ud800-\udbff]$/, '') : masked;
    return { ...plain, headers, body, ...((isHead || masked.length > limit) && { cut: true }) };
  }

  function finding(plain: LocatedFinding): LocatedFinding {
    const { at, keys, part, actualType, pointer, place } = plain;
    const policy = part === 'header' || part === 'parameter' ? 'parameter' : 'field';
    const holdsCredential = actualType === 'string' && isSecretName(String(keys?.at(-1) ?? at ?? ''), policy);
    return {
      ...plain,
      ...labels({ pointer, place }),
      at: at && text(at),
      keys: keys?.map((key) => (typeof key === 'string' ? text(key) : key)),
      expected: text(plain.expected),
      actual: holdsCredential ? `"${MASK}"` : text(plain.actual, true),
    };
  }

  function result(plain: Result): Result {
    const { key, suite, folders, name, operation, cases, blockedBy, parameters, reason, request, reply } = plain;
    const limit = plain.verdict === 'passed' ? BODY_LIMITS.passed : BODY_LIMITS.other;
    const values = [...Object.entries(parameters ?? {}), ...plain.inputs.map((it) => [it.variable, it.value] as const)];
    for (const [variable, value] of values) if (isSecretName(variable, 'field')) remember(value);
    learn(plain);
    return {
      ...plain,
      ...labels({ key, formerKey: plain.formerKey, suite, folders, name, operation, cases, blockedBy }),
      reason: reason && text(reason),
      parameters: parameters && mapValues(parameters, named),
      checks: plain.checks.map((check) => ({
        ...check,
        name: text(check.name),
        findings: check.findings.map(finding),
      })),
      warnings: plain.warnings.map(finding),
      inputs: plain.inputs.map((input) => ({ ...labels(input), value: named(input.variable, input.value) })),
      request: request && { ...message(request, limit), url: text(request.url) },
      reply: reply && message(reply, limit),
    };
  }

  declared.forEach(add);
  return { add, learn, text: (plain) => text(plain), labels, result };
}

function mapValues<T>(record: Record<string, T>, change: (name: string, value: T) => T): Record<string, T> {
  return Object.fromEntries(Object.entries(record).map(([name, value]) => [name, change(name, value)]));
}
