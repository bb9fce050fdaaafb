import { carriesCredential } from '../../auth/index.js';
import {
  type Expression,
  type Json,
  isObject,
  queryPath,
  soleVariable,
  toText,
  unescapeComponent,
  valueAt,
} from '../../core/index.js';
import type { BodyExpectation, Check, Finding, TimeExpectation } from '../../model/index.js';
import type { Mismatch, Schema, Validator } from '../../schema/index.js';
import { toCheck, withLine } from '../checks.js';
import { type Field, type HostRequest, headerValue, headersByName } from '../host.js';
import { sentBody } from '../sent-body.js';
import type { RunnableExpectation, RunnableExpression, Subject } from '../types.js';
import { type VariableValues, describeMissing } from '../values.js';
import { checkHeader } from './expected-header.js';
import { type Received, show, toFinding } from './received.js';
import { bodyForExpression, bodyForPath, bodyForSchema, isWholeBody } from './views.js';

export interface Evidence {
  request: HostRequest;
  received: Received;
  /** How long the reply took, if the runner tells. */
  timeMs?: number;
  values: VariableValues;
  validator: Validator;
  /** Whether a variable is the user's own, which Postman holds as text whatever it means. */
  isUntyped(name: string): boolean;
}

/** The attempt's report is copied for every script, so a list that is wrong all through must not make it huge. */
const MAX_FINDINGS = 100;

export function checkExpectation(expectation: RunnableExpectation, evidence: Evidence): Check {
  return withLine(checkByKind(expectation, evidence), expectation.writtenAt);
}

function checkByKind(expectation: RunnableExpectation, evidence: Evidence): Check {
  const { received, values, validator } = evidence;
  if ('that' in expectation) return toCheck(expectation.that, thatFindings(expectation, evidence));
  if ('header' in expectation) return checkHeader(expectation, received.headers, values, validator);
  if ('withinMs' in expectation) return checkTime(expectation, evidence);
  return checkBody(expectation, evidence);
}

function checkTime({ withinMs }: TimeExpectation, { timeMs }: Evidence): Check {
  const name = `Answers within ${withinMs} ms`;
  if (timeMs !== undefined && timeMs <= withinMs) return toCheck(name, []);
  const actual = timeMs === undefined ? 'no verdict: the runner does not tell the time' : `${timeMs} ms`;
  return toCheck(name, [
    { side: 'provider', part: 'expectation', at: 'time', expected: `at most ${withinMs} ms`, actual },
  ]);
}

function checkBody(expectation: BodyExpectation, evidence: Evidence): Check {
  const { received, values, validator } = evidence;
  const { path } = expectation;
  const isSchema = 'schema' in expectation;
  const template = isSchema ? expectation.schema : expectation.equals;
  const name = `${path} ${isSchema ? 'matches' : 'is'} ${show(template)}`;

  const { value: wanted, missing } = values.tryFill(() => values.json(template));
  const expected = isSchema ? `a value that matches ${show(wanted)}` : show(wanted);
  const place = { side: 'provider', part: 'expectation', at: path, expected } as const;
  if (missing[0])
    return toCheck(name, [{ ...place, side: 'request', actual: `no verdict: ${describeMissing(missing[0])}` }]);
  const schema = isSchema ? (wanted as Schema) : { const: wanted };
  const body = isWholeBody(path) ? bodyForSchema(received, schema) : bodyForPath(received, path);
  const matches = body === undefined ? [] : queryPath(body, path);
  if (matches.length === 0) return toCheck(name, [{ ...place, actual: 'nothing' }]);

  const sole = soleVariable(template);
  const asText = sole !== undefined && evidence.isUntyped(sole);
  const mismatches = (value: Json): Mismatch[] => {
    if (isSchema) return validator.validate(value, schema, 'reply');
    const same = isEqual(value, wanted) || (asText && toText(value) === wanted);
    return same ? [] : [{ keys: [], keyword: 'const', expected, actual: value }];
  };
  const findings = matches.flatMap(({ keys, value }) =>
    mismatches(value).map((found) => toFinding('expectation', found, keys)),
  );
  return toCheck(name, findings.slice(0, MAX_FINDINGS));
}

function isEqual(one: Json | undefined, other: Json | undefined): boolean {
  if (!(isObject(one) && isObject(other)) && !(Array.isArray(one) && Array.isArray(other))) return one === other;
  const keys = Object.keys(one);
  const isSameAt = (key: string): boolean => isEqual(valueAt(one, [key]), valueAt(other, [key]));
  return keys.length === Object.keys(other).length && keys.every(isSameAt);
}

function thatFindings(expression: RunnableExpression, evidence: Evidence): Finding[] {
  const { that, holds, paths, requiredVariables } = expression;
  const finding = (actual: string): Finding[] => [{ side: 'provider', part: 'expectation', expected: that, actual }];
  try {
    const asked = new Set<string>();
    const subject = toSubject(expression, evidence, asked);
    const outcome = holds(subject);
    // A function and a promise count as true, although their code has tested nothing yet.
    if (typeof outcome === 'function' || outcome instanceof Promise) return finding('code that was not run');
    if (outcome) {
      const [missing] = evidence.values.missingAmong(requiredVariables.filter((name) => asked.has(name)));
      return missing
        ? [{ side: 'request', part: 'expectation', expected: that, actual: `no verdict: ${describeMissing(missing)}` }]
        : [];
    }
    const read = valuesRead(paths, subject);
    return finding(`${outcome === '' ? '""' : String(outcome)}${read && `, with ${read}`}`);
  } catch (error) {
    return finding(String(error));
  }
}

/** `body.balance = 15, vars.before = 5`: the values that an expression reads, without methods and credentials. */
function valuesRead(paths: Expression['paths'], subject: Subject): string {
  const shown = Object.entries(paths).map(([path, keys]) => {
    const value = keys.reduce<unknown>((held, key) => (held as Record<string, unknown> | undefined)?.[key], subject);
    if (typeof value === 'string' && carriesCredential(String(keys.at(-1)), [])) return [];
    return typeof value === 'function' || /^(vars|headers|request(\.headers)?)$/.test(path)
      ? []
      : `${path} = ${show(value as Json)}`;
  });
  return shown.flat().join(', ');
}

/** `asked` collects the variables that are read. */
function toSubject(
  expression: RunnableExpression,
  { request, received, values }: Evidence,
  asked: Set<string>,
): Subject {
  function readVariable(name: string | symbol): Json | undefined {
    if (typeof name !== 'string') return undefined;
    asked.add(name);
    return values.peek(name);
  }
  const query = request.query.map(({ key, value }) => [key, value ?? ''].map(unescapeComponent));
  return {
    body: bodyForExpression(received, expression),
    status: received.status,
    headers: byAnyCase(received.headers),
    request: {
      method: request.method,
      url: request.url,
      headers: byAnyCase(request.headers),
      query: Object.fromEntries(query) as Record<string, string>,
      body: sentBody(request),
    },
    vars: new Proxy({}, { get: (_, name) => readVariable(name) }),
  };
}

function byAnyCase(fields: Field[]): Subject['headers'] {
  const headers = headersByName(fields);
  return new Proxy(headers, { get: (_, name) => headerValue(fields, String(name)) ?? Reflect.get(headers, name) });
}
