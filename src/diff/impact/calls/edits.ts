// What one rule or step of the overrides sends, and what it reads of the reply.
import { type Json, type Keys, type Place, isObject, mayHoldVariable } from '../../../core/index.js';
import type { ParameterPlace } from '../../../model/index.js';
import {
  type Edits,
  PARAMETER_KEYS,
  type UserStep,
  WHOLE_BODY,
  captureSourceOf,
  removePath,
  setPath,
} from '../../../overrides/index.js';
import { needsOfExpression, needsOfScript, readsOfSchema } from '../scripts/index.js';
import { ANY_SUCCESS, type Call, type Read, type Sent, UNKNOWN, WHOLE_REPLY } from '../types.js';
import { filteredPaths, toPaths } from './paths.js';
import { withUnknowns } from './wire.js';

export type CallParts = Omit<Call, 'hit' | 'target' | 'reliesOn'>;
type Request = Pick<Call, 'sent' | 'requestType'>;
type Entry = Omit<UserStep, 'operation'>;

/** `written` is the request that the edits apply to, if a step writes one out. Else waybill makes it from the spec. */
export function callPartsOf(entry: Entry, written?: Request): CallParts {
  const { expect, placeOf } = entry;
  const parameters = parametersOf(entry);
  const isKept = (old: Sent): boolean =>
    old.in !== 'body' &&
    !parameters.some((one) => one.in === old.in && one.name?.toLowerCase() === old.name?.toLowerCase());
  const body = written?.sent.find((one) => one.in === 'body');
  return {
    sent: [...(written?.sent.filter(isKept) ?? []), ...parameters, ...bodyOf(entry, body)],
    requestType: mediaTypeIn(entry, 'content-type') ?? written?.requestType,
    replyType: mediaTypeIn(entry, 'accept'),
    statuses: expect?.status
      ? { passing: expect.status, place: placeOf('expect', 'status') }
      : { passing: ANY_SUCCESS },
    reads: readsOf(entry),
  };
}

function mediaTypeIn({ headers = {}, placeOf }: Edits, wanted: string): Call['requestType'] {
  const [name = '', value] = Object.entries(headers).find(([header]) => header.toLowerCase() === wanted) ?? [];
  const isNamed = typeof value === 'string' && !mayHoldVariable(value);
  return isNamed ? { mediaType: value, place: placeOf('headers', name) } : undefined;
}

function parametersOf(entry: Edits): Sent[] {
  return Object.entries(PARAMETER_KEYS).flatMap(([place, key]) =>
    Object.entries(entry[key] ?? {}).map(([name, value]) => ({
      in: place as ParameterPlace,
      name,
      path: [],
      place: entry.placeOf(key, name),
      ...(value === null ? { isAbsent: true } : { value: withUnknowns(value) }),
    })),
  );
}

function bodyOf(entry: Entry, written: Sent | undefined): Sent[] {
  const { body = {}, files = {}, remove = [], capture = {}, placeOf } = entry;
  const at = (jsonPath: string, keys: Keys, what: Pick<Sent, 'value' | 'isAbsent'>): Sent[] => {
    const common = { in: 'body', place: placeOf(...keys) } as const;
    return [
      ...toPaths(jsonPath).map((path) => ({ ...common, path, ...what })),
      ...filteredPaths(jsonPath).map((path) => ({ ...common, path })),
    ];
  };
  const isEdited = Object.keys({ ...body, ...files }).length > 0;
  const whole = wholeBodyOf(entry, written);
  const edits = Object.entries(body).filter(([path]) => path !== WHOLE_BODY);
  return [
    ...(whole ?? (written && !isEdited ? [written] : [])),
    ...edits.flatMap(([path, value]) => at(path, ['body', path], { value: withUnknowns(value) })),
    ...remove.flatMap((path, index) => at(path, ['remove', index], { isAbsent: true })),
    ...Object.keys(files).map((part): Sent => {
      return { in: 'body', path: part === WHOLE_BODY ? [] : [part], place: placeOf('files', part) };
    }),
    ...Object.entries(capture).flatMap(([name, from]) => {
      const source = captureSourceOf(from);
      return 'request' in source ? at(source.request, ['capture', name], {}) : [];
    }),
  ];
}

/** If the entry gives the whole body, that body with the entry's other edits, which may add what it lacks. */
function wholeBodyOf(
  { body = {}, remove = [], request, placeOf }: Entry,
  written: Sent | undefined,
): Sent[] | undefined {
  const given = body[WHOLE_BODY] ?? (typeof request?.body === 'object' ? request.body : written?.value);
  if (given === undefined) return undefined;
  let value: Json = given;
  for (const [path, part] of Object.entries(body)) value = setPath(value, path, part).root;
  for (const path of remove) value = removePath(value, path).root;
  const place = WHOLE_BODY in body ? placeOf('body', WHOLE_BODY) : placeOf('request', 'body');
  return [{ in: 'body', path: [], value: value === null ? UNKNOWN : withUnknowns(value), place }];
}

function readsOf({ capture = {}, expect = {}, scripts, placeOf }: Edits): Read[] {
  const captured = Object.entries(capture).flatMap(([name, from]) =>
    placed(readsOfCapture(from), placeOf('capture', name)),
  );
  const headers = Object.entries(expect.headers ?? {})
    .filter(([, value]) => value !== null)
    .map(([name]) => ({ header: name.toLowerCase(), path: [], place: placeOf('expect', 'headers', name) }));
  const checked = readsOfChecks(expect, (...keys) => placeOf('expect', ...keys));
  const script = scripts?.test;
  // A script without code is in a file that this job lacks.
  const scripted = script?.code === '' ? WHOLE_REPLY : needsOfScript(script?.code ?? '').reads;
  return [...captured, ...headers, ...checked, ...placed(scripted, placeOf('scripts', 'test'))];
}

function readsOfCapture(from: string): Read[] {
  const source = captureSourceOf(from);
  if ('body' in source) return readsAt(source.body, [{ path: [], isWhole: true }]);
  if ('header' in source) return [{ header: source.header.toLowerCase(), path: [] }];
  return 'cookie' in source ? [{ header: 'set-cookie', path: [] }] : [];
}

export function readsOfChecks(
  { body = {}, that = [] }: NonNullable<Edits['expect']>,
  placeOf: Edits['placeOf'],
): Read[] {
  return [
    ...Object.entries(body).flatMap(([path, expected]) => {
      const below = isObject(expected) ? readsOfSchema(expected) : [{ path: [], isWhole: true }];
      return placed(readsAt(path, below), placeOf('body', path));
    }),
    ...that.flatMap(({ code }, index) => placed(needsOfExpression(code).reads, placeOf('that', index))),
  ];
}

/** `below` is what is read of each match. */
function readsAt(jsonPath: string, below: Read[]): Read[] {
  const matches = toPaths(jsonPath).flatMap((path) =>
    below.map((read) => ({ ...read, path: [...path, ...read.path] })),
  );
  return [...matches, ...filteredPaths(jsonPath).map((path) => ({ path }))];
}

const placed = (reads: Read[], place: Place): Read[] => reads.map((read) => ({ ...read, place }));
