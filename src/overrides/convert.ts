import { dirname, resolve } from 'node:path';
import { type Source, asTyped } from '../config/index.js';
import {
  type Json,
  type JsonObject,
  type Keys,
  isObject,
  parseDuration,
  parseExpression,
  toText,
  valueAt,
} from '../core/index.js';
import type { CaseIds, LocalCommand } from '../model/index.js';
import { type WrittenMessage, publishStep, receiveStep } from './messages.js';
import type { Edits, Fixture, Invariant, Overrides, Scenario, TargetRule, UserStep } from './types.js';

const DEFAULT_PAUSE = '1s';

/** The overrides of one file that has passed its checks, with every shorthand written out. */
export function toOverrides(source: Source, cwd: string): Required<Overrides> {
  const { entries, text } = readerAt(source, []);
  const folder = dirname(resolve(cwd, source.name));
  const fixtures = Object.keys(text('fixtures') ?? {});
  const rules = entries('overrides');
  return {
    variables: (asTyped(source, ['variables']) ?? {}) as JsonObject,
    setup: entries('setup').map(toStep),
    rules: rules
      .filter((rule) => rule.text('operation') !== undefined)
      .map((rule) => ({ operation: rule.list('operation') ?? [], ...toEdits(rule) })),
    targets: rules.filter((rule) => rule.text('target') !== undefined).map(toTarget),
    teardown: entries('teardown').map(toStep),
    scenarios: entries('scenarios').map(toScenario),
    invariants: entries('invariants').map(toInvariant),
    fixtures: Object.fromEntries(
      fixtures.map((name) => [name, toFixture(readerAt(source, ['fixtures', name]), folder)]),
    ),
  };
}

/** Reads the values of one rule or step. Each is undefined where the file has none. */
export interface EntryReader {
  placeOf: Edits['placeOf'];
  /** For a place that is sent as text, where `1.10` is not `1.1`. */
  text<Value = JsonObject>(...keys: Keys): Value | undefined;
  /** For a place that is sent as JSON, where `1.10` is a number but `01234` cannot be one. */
  json<Value = JsonObject>(...keys: Keys): Value | undefined;
  /** One text or a list of them. */
  list(...keys: Keys): string[] | undefined;
  /** A text, or the first of a list. */
  first(...keys: Keys): string | undefined;
  /** One id or status, or a list of them, where `12.0` is `12`. */
  codes(...keys: Keys): string[] | undefined;
  /** The entry of a map below this one. */
  child(key: string): EntryReader;
  /** The entries of a list below this one. */
  entries(key: string): EntryReader[];
}

export function readerAt(source: Source, at: Keys): EntryReader {
  const reader =
    (isText?: (typed: string) => boolean) =>
    <Value>(...keys: Keys): Value | undefined =>
      valueAt(source.value, [...at, ...keys]) === undefined
        ? undefined
        : (asTyped(source, [...at, ...keys], isText) as Value);
  const text = reader();
  return {
    placeOf: (...keys) => source.placeOf([...at, ...keys]),
    text,
    json: reader((typed) => /^(\+|-?0)\d/.test(typed)),
    list: (...keys) => toList(text<Json>(...keys)),
    first: (...keys) => toList(text<Json>(...keys))?.[0],
    codes: (...keys) => toList(valueAt(source.value, [...at, ...keys])),
    child: (key) => readerAt(source, [...at, key]),
    entries: (key) =>
      ((valueAt(source.value, [...at, key]) ?? []) as Json[]).map((_, index) => readerAt(source, [...at, key, index])),
  };
}

function toList(value: Json | undefined): string[] | undefined {
  return value === undefined ? undefined : (Array.isArray(value) ? value : [value]).map(toText);
}

function toTarget(entry: EntryReader): TargetRule {
  const { placeOf, text, json, list } = entry;
  return withoutUndefined({ placeOf, target: text<string>('target') ?? '', set: json('set'), remove: list('remove') });
}

export function toScenario(entry: EntryReader): Scenario {
  const { placeOf, text, list, first, entries } = entry;
  return withoutUndefined({
    placeOf,
    name: first('name') ?? '',
    description: text<string>('description'),
    fixture: list('fixture') ?? [],
    case: toCaseIds(entry),
    skip: toSkip(first('skip')) || undefined,
    steps: entries('steps').map(toStep),
  });
}

function toInvariant({ placeOf, json, list, first }: EntryReader): Invariant {
  const name = first('name') ?? '';
  return withoutUndefined({
    placeOf,
    name,
    operation: list('operation'),
    body: json('body'),
    that: list('that')?.map(parseExpression),
  });
}

function toFixture({ placeOf, entries }: EntryReader, folder: string): Fixture {
  const steps = (key: string): UserStep[] =>
    entries(key).map((entry) => withoutUndefined({ ...toStep(entry), command: toCommand(entry, folder) }));
  return { placeOf, setup: steps('setup'), teardown: steps('teardown') };
}

function toCommand({ text, placeOf }: EntryReader, cwd: string): LocalCommand | undefined {
  const [run, timeout] = [text<string>('command'), text<string>('timeout')];
  return run
    ? withoutUndefined({ run, cwd, place: placeOf('command'), timeoutMs: timeout ? parseDuration(timeout) : undefined })
    : undefined;
}

function toStep(entry: EntryReader): UserStep {
  const { text, json, first } = entry;
  const message = toMessage(entry);
  if (message) return { ...message, name: first('name') ?? message.name, ...toEdits(entry) };
  const url = text<string>('request', 'url');
  const method = (text<string>('request', 'method') ?? 'GET').toUpperCase();
  return withoutUndefined({
    name: first('name'),
    operation: first('operation'),
    request: url
      ? withoutUndefined({ method, url, headers: text('request', 'headers'), body: json<Json>('request', 'body') })
      : undefined,
    ...toEdits(entry),
  });
}

function toMessage({ text, child }: EntryReader): WrittenMessage | undefined {
  if (text('publish')) return toPublish(child('publish'));
  return text('receive') && toReceive(child('receive'));
}

export function toPublish({ text, json, first }: EntryReader, pointer?: string): WrittenMessage {
  const [exchange, routingKey] = [first('exchange'), first('routingKey')];
  const [headers, properties] = [json('headers'), text('properties')];
  return publishStep({ exchange, routingKey, pointer, headers, properties, body: json<Json>('body') });
}

export function toReceive({ first }: EntryReader, pointer?: string): WrittenMessage {
  const address = { exchange: first('exchange'), routingKey: first('routingKey'), pointer };
  return receiveStep(address, parseDuration(first('within') ?? ''));
}

function toEdits(entry: EntryReader): Edits {
  const { placeOf, text, json, list, first, codes } = entry;
  const milliseconds = (key: string): number => parseDuration(text<string>('retry', key) ?? DEFAULT_PAUSE) ?? 0;
  return withoutUndefined({
    placeOf,
    path: text('path'),
    query: text('query'),
    headers: text('headers'),
    cookies: text('cookies'),
    body: json('body'),
    remove: list('remove'),
    capture: toCaptures(entry),
    expect:
      text('expect') &&
      withoutUndefined({
        status: codes('expect', 'status')?.map((status) => status.toUpperCase()),
        body: json('expect', 'body'),
        that: list('expect', 'that')?.map(parseExpression),
      }),
    retry: text('retry') && { forMs: milliseconds('for'), everyMs: milliseconds('every') },
    case: toCaseIds(entry),
    skip: toSkip(first('skip')),
  });
}

export function toCaptures({ text }: EntryReader): Edits['capture'] {
  const captures = text<Record<string, string>>('capture');
  const tidy = (from: string): string => from.trim().replace(/^header:\s+/, 'header:');
  return captures && Object.fromEntries(Object.entries(captures).map(([name, from]) => [name, tidy(from)]));
}

function toCaseIds({ text, codes }: EntryReader): CaseIds | undefined {
  const written = text<Json>('case');
  if (written === undefined) return undefined;
  if (!isObject(written)) return { case: codes('case') ?? [] };
  return Object.fromEntries(Object.keys(written).map((system) => [system, codes('case', system) ?? []]));
}

/** YAML 1.2 reads `no` as text, but nobody means it as a reason. */
function toSkip(written: string | undefined): Edits['skip'] {
  if (written === undefined) return undefined;
  if (/^(false|no|off)$/i.test(written)) return false;
  return /^(true|yes|on)$/i.test(written) ? 'an override skips it' : written;
}

function withoutUndefined<Fields extends object>(fields: Fields): Fields {
  return Object.fromEntries(Object.entries(fields).filter(([, value]) => value !== undefined)) as Fields;
}
