// Judges a header by `expect.headers`.
import { type Json, baseMediaType, soleVariable, toText } from '../../core/index.js';
import type { Check, Finding, HeaderExpectation } from '../../model/index.js';
import { type Schema, type Validator, fromText, typeOf } from '../../schema/index.js';
import { MASK, isSecretHeader } from '../../secrets/index.js';
import { toCheck } from '../checks.js';
import { type Field, headerValue } from '../host.js';
import { type VariableValues, describeMissing } from '../values.js';
import { show } from './received.js';

export function checkHeader(
  expectation: HeaderExpectation,
  headers: Field[],
  values: VariableValues,
  validator: Validator,
): Check {
  const { header } = expectation;
  const isSchema = 'schema' in expectation;
  const template = isSchema ? expectation.schema : expectation.equals;
  const text = headerValue(headers, header);
  // Stock Newman prints names and findings as they are, so a secret is masked here and not only in the journal.
  const isSecret = isSecretHeader(header);
  const shown = (value: Json | undefined): string => (isSecret && value !== undefined ? MASK : show(value));
  const finding = (expected: string, actual = shown(text)): Finding => {
    return { side: 'provider', part: 'expectation', at: `header:${header}`, expected, actual };
  };

  if (template === null) return toCheck(`Header ${header} is absent`, text === undefined ? [] : [finding('nothing')]);
  const written = soleVariable(template) === undefined ? shown(template) : show(template);
  const name = `Header ${header} ${isSchema ? 'matches' : 'is'} ${written}`;
  const { value: wanted, missing } = values.tryFill(() => values.json(template));
  const expected = isSchema ? `a value that matches ${shown(wanted)}` : shown(toText(wanted));
  if (missing[0]) {
    return toCheck(name, [{ ...finding(expected, `no verdict: ${describeMissing(missing[0])}`), side: 'request' }]);
  }
  if (text === undefined) return toCheck(name, [finding(expected)]);

  const fits = (schema: Schema): boolean =>
    validator.validate(fromText(text, schema, {}), schema, 'reply').length === 0;
  const isRight = isSchema ? fits(withImpliedType(wanted as Schema)) : isSameHeader(header, toText(wanted), text);
  return toCheck(name, isRight ? [] : [finding(expected)]);
}

/** A schema such as `{ maximum: 60 }` names no type. It would pass any text, so the header is read as a number. */
function withImpliedType(schema: Schema): Schema {
  if (Object.keys(schema).some((keyword) => /imum$|^multipleOf$/.test(keyword))) return { type: 'number', ...schema };
  const allowed = schema.enum ?? (schema.const === undefined ? [] : [schema.const]);
  return allowed.length > 0 ? { type: allowed.map(typeOf), ...schema } : schema;
}

export function isSameHeader(name: string, wanted: string, got: string | undefined): boolean {
  return /^content-type$/i.test(name) ? isSameType(wanted, got ?? '') : wanted === got;
}

/** Most frameworks add a charset on their own, so it counts only where the user names one. */
function isSameType(wanted: string, got: string): boolean {
  const parametersOf = (type: string): string[] =>
    type
      .split(';')
      .slice(1)
      .map((one) => one.replace(/[\s"]/g, '').replace(/^charset=.*|^[^=]*/i, (part) => part.toLowerCase()))
      .filter((one) => one !== '' && (/charset=/i.test(wanted) || !one.startsWith('charset=')));
  const tidy = (type: string): string => [baseMediaType(type), ...parametersOf(type).sort()].join(';');
  return tidy(wanted) === tidy(got);
}
