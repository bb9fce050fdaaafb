// Judges a reply or a message by what a test spec expects of it.
import { type Json, bodyKind, isObject, mapStrings, variablesIn } from '../../core/index.js';
import type { Check, Finding, TestSpecExpectation } from '../../model/index.js';
import { type Schema, type Schemas, createValidator, flatten } from '../../schema/index.js';
import { toCheck } from '../checks.js';
import { headerValue } from '../host.js';
import { STRICT_VARIABLE } from '../protocol.js';
import type { CompiledShared } from '../types.js';
import { describeMissing } from '../values.js';
import type { Evidence } from './expectations.js';
import { isSameHeader } from './expected-header.js';
import { type Received, show, toFinding } from './received.js';
import { bodyForSchema } from './views.js';

/** A schema that is written for a test is often partial, so an undeclared field counts only in a strict run. */
export function checkTestSpec(
  shared: CompiledShared,
  { headers = [], body, variables = [] }: TestSpecExpectation,
  { received, values }: Evidence,
): Check[] {
  const [missing] = values.missingAmong(variables);
  if (missing) {
    const finding = { expected: `a value for ${missing.variable}`, actual: `no verdict: ${describeMissing(missing)}` };
    return [toCheck('Has what it needs', [{ side: 'request', part: 'expectation', ...finding }])];
  }

  const wrongHeaders = headers.flatMap(({ name, value, pointer }): Finding[] => {
    const [wanted, text] = [values.text(value), headerValue(received.headers, name)];
    const isRight = isSameHeader(name, wanted, text);
    return isRight
      ? []
      : [{ side: 'provider', part: 'header', at: name, expected: show(wanted), actual: show(text), pointer }];
  });
  const checks = headers.length > 0 ? [toCheck('Headers match the test spec', wrongHeaders)] : [];
  if (!body) return checks;

  const fill = (text: string): Json =>
    variablesIn(text).some((name) => variables.includes(name)) ? values.json(text) : text;
  const validator =
    variables.length > 0 ? createValidator(mapStrings(shared.schemas as Json, fill) as Schemas) : shared.validator;
  const json = isObject(received.plain) ? bodyForSchema(received, body, shared.schemas) : received.json;
  const value = isText(body, shared.schemas, received) ? received.text : json;
  const isStrict = String(values.peek(STRICT_VARIABLE)) === 'true';
  const mismatches =
    value === undefined
      ? [{ keys: [], keyword: 'json', expected: 'JSON', actual: received.body, pointer: body.$ref }]
      : [...validator.validate(value, body, 'reply'), ...(isStrict ? validator.inspect(value, body).undeclared : [])];
  const findings = mismatches.map((found) => toFinding('body', found));
  return [...checks, toCheck('Body matches the test spec', findings)];
}

/**
 * Only a schema for strings judges the text. Any other demands JSON, or `{ required: [id] }` would pass an error page.
 */
function isText(schema: Schema, schemas: Schemas, { headers }: Received): boolean {
  const { type, const: only, enum: listed = [only] } = flatten(schema, schemas);
  const wantsText = type === 'string' || listed.every((value) => typeof value === 'string');
  return wantsText && bodyKind(headerValue(headers, 'content-type') ?? '') !== 'json';
}
