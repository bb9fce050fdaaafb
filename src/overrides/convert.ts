import { type Source, asTyped } from '../config/index.js';
import { type Json, type JsonObject, isObject, parseDuration, parseExpression } from '../core/index.js';
import type { CaseIds, LocalCommand } from '../model/index.js';
import { toActor } from './actors.js';
import { type EntryReader, type OverridesSource, readerAt } from './entry-reader.js';
import { pathBeside, toFiles } from './local-files.js';
import { type WrittenMessage, toPublish, toReceive } from './messages.js';
import { toScripts } from './scripts.js';
import type {
  AccessRow,
  Edits,
  Fixture,
  Invariant,
  OperationRule,
  Overrides,
  Scenario,
  TargetRule,
  UserStep,
} from './types.js';

const DEFAULT_PAUSE = '1s';

/** The overrides of one file that has passed its checks, with every shorthand written out. */
export function toOverrides(source: OverridesSource): Required<Overrides> {
  const { entries, text } = readerAt(source, []);
  const folder = pathBeside(source, '.');
  const fixtures = Object.keys(text('fixtures') ?? {});
  const rules = entries('overrides');
  const actors = Object.keys(text('actors') ?? {}).map((name) => {
    const entry = readerAt(source, ['actors', name]);
    return toActor(name, entry, entry.entries('login').map(toStep));
  });
  const variables = [asTyped(source, ['variables']), ...actors.map((one) => one.variables)];
  return {
    variables: Object.assign({}, ...variables) as JsonObject,
    actors: actors.map(({ actor }) => actor),
    access: entries('access').map(toAccessRow),
    setup: entries('setup').map(toStep),
    rules: rules.filter((rule) => rule.text('operation') !== undefined).map((rule) => toRule(rule, isLearned(source))),
    targets: rules.filter((rule) => rule.text('target') !== undefined).map(toTarget),
    teardown: entries('teardown').map(toStep),
    scenarios: entries('scenarios').map(toScenario),
    invariants: entries('invariants').map(toInvariant),
    fixtures: Object.fromEntries(
      fixtures.map((name) => [name, toFixture(readerAt(source, ['fixtures', name]), folder)]),
    ),
  };
}

export function isLearned({ value }: Source): boolean {
  return isObject(value) && value.learned === true;
}

function toRule(entry: EntryReader, learned: boolean): OperationRule {
  const drift = entry.text<OperationRule['drift']>('drift');
  return {
    operation: entry.list('operation') ?? [],
    ...toEdits(entry),
    after: entry.list('after'),
    ...(learned && { learned }),
    ...(drift && { drift }),
  };
}

function toAccessRow(entry: EntryReader): AccessRow {
  const { list, codes, placeOf } = entry;
  return {
    ...toEdits(entry),
    as: undefined,
    actors: list('as') ?? [],
    operation: list('operation') ?? [],
    expect: { status: codes('expect')?.map((status) => status.toUpperCase()) },
    placeOf: (...keys) => (keys[0] === 'expect' ? placeOf('expect') : placeOf(...keys)),
  };
}

function toTarget({ placeOf, text, json, list }: EntryReader): TargetRule {
  return { placeOf, target: text<string>('target') ?? '', set: json('set'), remove: list('remove') };
}

export function toScenario(entry: EntryReader): Scenario {
  const { placeOf, text, list, first, entries } = entry;
  return {
    placeOf,
    name: first('name') ?? '',
    description: text<string>('description'),
    fixture: list('fixture') ?? [],
    case: toCaseIds(entry),
    skip: toSkip(first('skip')) || undefined,
    steps: entries('steps').map(toStep),
  };
}

function toInvariant({ placeOf, portableFile, json, list, first }: EntryReader): Invariant {
  const name = first('name') ?? '';
  const that = list('that')?.map(parseExpression);
  return { placeOf, portableFile, name, operation: list('operation'), body: json('body'), that };
}

function toFixture({ placeOf, entries }: EntryReader, folder: string): Fixture {
  const steps = (key: string): UserStep[] =>
    entries(key).map((entry) => ({ ...toStep(entry), command: toCommand(entry, folder) }));
  return { placeOf, setup: steps('setup'), teardown: steps('teardown') };
}

function toCommand({ text, placeOf }: EntryReader, cwd: string): LocalCommand | undefined {
  const [run, timeout] = [text<string>('command'), text<string>('timeout')];
  if (!run) return undefined;
  return { run, cwd, place: placeOf('command'), timeoutMs: timeout ? parseDuration(timeout) : undefined };
}

function toStep(entry: EntryReader): UserStep {
  const { text, json, first } = entry;
  const message = toMessage(entry);
  if (message) return { ...message, name: first('name') ?? message.name, ...toEdits(entry) };
  const url = text<string>('request', 'url');
  const method = (text<string>('request', 'method') ?? 'GET').toUpperCase();
  return {
    name: first('name'),
    operation: first('operation'),
    request: url
      ? { method, url, headers: text('request', 'headers'), body: json<Json>('request', 'body') }
      : undefined,
    ...toEdits(entry),
  };
}

function toMessage({ text, child }: EntryReader): WrittenMessage | undefined {
  if (text('publish')) return toPublish(child('publish'));
  return text('receive') && toReceive(child('receive'));
}

function toEdits(entry: EntryReader): Edits {
  const { placeOf, portableFile, text, json, list, first } = entry;
  const milliseconds = (key: string): number => parseDuration(text<string>('retry', key) ?? DEFAULT_PAUSE) ?? 0;
  return {
    placeOf,
    portableFile,
    as: first('as'),
    needs: text('needs') && entry.entries('needs').map(toStep),
    path: text('path'),
    query: text('query'),
    headers: text('headers'),
    cookies: text('cookies'),
    body: json('body'),
    files: toFiles(entry),
    remove: list('remove'),
    capture: toCaptures(entry),
    expect: text('expect') && toExpect(entry.child('expect')),
    scripts: toScripts(entry),
    retry: text('retry') && { forMs: milliseconds('for'), everyMs: milliseconds('every') },
    case: toCaseIds(entry),
    skip: toSkip(first('skip')),
  };
}

function toExpect({ text, json, list, codes }: EntryReader): Edits['expect'] {
  const [headers, time] = [text('headers'), text<string>('time')];
  // A header is text, where `1.10` is not `1.1`. In a schema for one, a number is a number.
  const schemas = Object.entries(json('headers') ?? {}).filter(([, value]) => isObject(value));
  return {
    status: codes('status')?.map((status) => status.toUpperCase()),
    body: json('body'),
    that: list('that')?.map(parseExpression),
    headers: headers && { ...headers, ...Object.fromEntries(schemas) },
    withinMs: time === undefined ? undefined : parseDuration(time),
  };
}

export function toCaptures({ text }: EntryReader): Edits['capture'] {
  const captures = text<Record<string, string>>('capture');
  const tidy = (from: string): string => from.trim().replace(/^(header|cookie|request):\s+/, '$1:');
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
