import { Ajv } from 'ajv';

export function faultsOf(schema, value, coerceTypes = false) {
  const validate = new Ajv({ strict: false, validateFormats: false, allErrors: true, coerceTypes }).compile(schema);
  return validate(value) ? [] : validate.errors;
}
